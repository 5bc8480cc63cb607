import { posix } from "node:path";
import { InputError } from "../../../input/input-error.ts";
import { type Archive, TextGatherer } from "./archive.ts";
import { builtInFormat, type NumberReader, numberReader } from "./number-formats.ts";
import type { SharedStrings } from "./shared-strings.ts";

export interface Sheet {
  readonly name: string;
  readonly part: string;
  readonly isHidden: boolean;
}

export interface Workbook {
  readonly sheets: readonly Sheet[];
  /** How to read a number, by the index of its cell's style. */
  readonly styles: readonly NumberReader[];
}

/** Reads all that the sheets share. Their text goes into `strings`. */
export async function readWorkbook(
  archive: Archive,
  name: string,
  strings: SharedStrings,
): Promise<Workbook> {
  const main = (await linksOf(archive, "")).find(({ type }) => type === "officeDocument")?.part;
  if (!main?.endsWith("workbook.xml"))
    throw new InputError(
      `${name}: This is not an .xlsx workbook. Save it as one, or unpack it if it is a zip.`,
    );
  const links = await linksOf(archive, main);
  const partOf = (wanted: string): string | undefined =>
    links.find(({ type, part }) => type === wanted && archive.has(part))?.part;

  const sheets: Sheet[] = [];
  let is1904 = false;
  await archive.visit(main, {
    open(tag, attributes): void {
      if (tag === "workbookPr") is1904 ||= ["1", "true"].includes(attributes.date1904 ?? "");
      if (tag !== "sheet") return;
      const id = Object.entries(attributes).find(([key]) => key.endsWith(":id"))?.[1];
      const link = links.find((it) => it.id === id && it.type === "worksheet");
      if (link)
        sheets.push({
          name: attributes.name ?? "",
          part: link.part,
          isHidden: /hidden/i.test(attributes.state ?? ""),
        });
    },
  });

  const stringsPart = partOf("sharedStrings");
  if (stringsPart !== undefined) {
    const gatherer = new TextGatherer();
    await archive.visit(stringsPart, {
      open: (tag) => gatherer.open(tag),
      text: (text) => gatherer.text(text),
      close: (tag) => (tag === "si" ? strings.add(gatherer.take()) : gatherer.close(tag)),
    });
  }

  const stylesPart = partOf("styles");
  const formats = stylesPart === undefined ? [] : await readFormats(archive, stylesPart);
  return { sheets, styles: formats.map((code) => numberReader(code, is1904)) };
}

async function linksOf(
  archive: Archive,
  part: string,
): Promise<{ id: string; type: string; part: string }[]> {
  const folder = posix.dirname(part);
  const list = posix.join(folder, "_rels", `${posix.basename(part)}.rels`);
  const links: { id: string; type: string; part: string }[] = [];
  if (!archive.has(list)) return links;
  await archive.visit(list, {
    open(_tag, { Id: id = "", Type: type = "", Target: target = "" }): void {
      links.push({ id, type: posix.basename(type), part: posix.resolve("/", folder, target).slice(1) });
    },
  });
  return links;
}

async function readFormats(archive: Archive, part: string): Promise<string[]> {
  const codes = new Map<string, string>();
  const formats: string[] = [];
  let section = "";
  await archive.visit(part, {
    open(tag, { numFmtId = "0", formatCode = "" }): void {
      if (["numFmts", "cellXfs", "cellStyleXfs", "dxfs"].includes(tag)) section = tag;
      if (tag === "numFmt" && section === "numFmts") codes.set(numFmtId, formatCode);
      if (tag === "xf" && section === "cellXfs")
        formats.push(codes.get(numFmtId) ?? builtInFormat(Number(numFmtId)));
    },
  });
  return formats;
}
