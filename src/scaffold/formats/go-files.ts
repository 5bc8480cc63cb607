/** Turns a folder of Go templates into planned entries, for Packman, Stencil and Diecast's own format. */
import { isUtf8 } from "node:buffer";
import { readFileSync } from "node:fs";
import { InputError } from "../../input/input-error.ts";
import { describeFileError } from "../../input/read-text.ts";
import { bytesFromText, textFromBytes } from "../languages/go-template/byte-text.ts";
import { renderedPath } from "../paths.ts";
import type { PlannedEntry } from "../template.ts";
import { listFolder, type TemplateEntry } from "../template-files.ts";

/** Renders `source`, which errors call `file`. */
export type Render = (source: string, file: string) => string;

/** What a format makes of an entry: nothing, one output, or one for each item of a list. */
export type Treatment = (entry: TemplateEntry) => readonly Output[];

export interface Output {
  /** Already rendered. */
  readonly name: string;
  /** Without it, the content is copied. */
  readonly render: Render | undefined;
  /** For what is in it, if it is a folder. */
  readonly inside: Treatment;
  readonly executable?: boolean | undefined;
  readonly replace?: boolean | undefined;
}

/** Plans what is in the template's folder `from`, to go in the project's folder `to`. */
export function planFolder(root: string, treat: Treatment, from = "", to = ""): PlannedEntry[] {
  const entries = listFolder(root, from).filter(({ name }) => name !== ".git");
  // Other folders come to be through what is in them.
  if (entries.length === 0 && to !== "") return [{ kind: "folder", path: to }];

  return entries.flatMap((entry) =>
    treat(entry).flatMap(({ name, render, inside, executable, replace }): PlannedEntry[] => {
      const path = renderedPath(to, name, entry.path);
      if (path === undefined) return [];
      // A link may point at a name that is itself a template.
      if (entry.kind === "link")
        return [{ kind: "link", path, target: render?.(entry.target, entry.path) ?? entry.target }];
      if (entry.kind === "folder") return planFolder(root, inside, entry.path, path);
      const mode = executable ? entry.mode | ((entry.mode & 0o444) >> 2) : entry.mode;
      return [
        { kind: "file", path, content: renderBytes(readEntry(entry), entry.path, render), mode, replace },
      ];
    }),
  );
}

export function readEntry({ location, path }: TemplateEntry): Buffer {
  try {
    return readFileSync(location);
  } catch (cause) {
    throw new InputError(`${path}: cannot read the file: ${describeFileError(cause)}.`, { cause });
  }
}

/** As in Go, the bytes between actions pass through untouched, so a Latin-1 file renders too. */
function renderBytes(bytes: Buffer, file: string, render: Render | undefined): Buffer {
  if (render === undefined || !bytes.includes("{{") || isBinary(bytes)) return bytes;
  return bytesFromText(render(textFromBytes(bytes), file));
}

/** Braces in an image, or in UTF-16 text, are there by chance. */
function isBinary(bytes: Buffer): boolean {
  if (bytes.includes(0)) return true;
  if (isUtf8(bytes)) return false;
  const hasUtf16Mark = [0xfffe, 0xfeff].includes(bytes.readUInt16BE());
  // Text in a legacy code page has none of the control codes below the tab.
  return hasUtf16Mark || bytes.some((byte) => byte < 0x09);
}
