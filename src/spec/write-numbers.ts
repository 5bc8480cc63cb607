import { readFileSync, writeFileSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { isMap, isScalar, type YAMLMap } from "yaml";
import { fileError } from "../input/file-error.ts";
import { InputError } from "../input/input-error.ts";
import { type Document, type Path, parseDocumentText } from "../input/read-document.ts";
import { encodeLike } from "../input/read-text.ts";
import { checkSpec } from "./check-spec.ts";
import { Checker } from "./checker.ts";
import type { LoadedSpec } from "./load-specs.ts";
import type { FieldSet } from "./spec.ts";

interface Insertion {
  readonly offset: number;
  readonly text: string;
}

/** Writes each field's number into its spec file, and changes nothing else there. Returns how many were missing. */
export function writeNumbers(loaded: LoadedSpec): number {
  const { file } = loaded.document;
  const missing = unnumbered(loaded.spec, [], loaded.document).length;
  if (missing === 0) return 0;
  const text = numberedText(loaded);
  try {
    writeFileSync(file, encodeLike(text, readFileSync(file)));
  } catch (cause) {
    throw fileError(file, "write the file", cause);
  }
  return missing;
}

/** The spec's text with each field's number in it. */
export function numberedText({ spec, document }: LoadedSpec): string {
  const { file } = document;
  const missing = unnumbered(spec, [], document);
  // Fields that share a node through a YAML alias get one insertion between them.
  const insertions = [...new Map(missing.map((it) => [it.offset, it])).values()].sort(
    (a, b) => b.offset - a.offset,
  );
  if (insertions.length === 0) return document.text;
  const text = insertions.reduce(
    (all, it) => all.slice(0, it.offset) + it.text + all.slice(it.offset),
    document.text,
  );

  const checker = new Checker(parseDocumentText(text, file));
  if (!isDeepStrictEqual(checkSpec(checker), spec) || checker.problems.length > 0) {
    throw new InputError(
      `${file}: Fields that share a YAML anchor need different numbers. Give each its own sequence.`,
    );
  }
  return text;
}

function unnumbered({ fields }: FieldSet, above: Path, document: Document): Insertion[] {
  return fields.flatMap((field, index) => {
    const path = [...above, "fields", index];
    const node = document.nodeAt(path);
    const own =
      isMap(node) && !document.nodeAt([...path, "sequence"])
        ? [insertion(node, field.number, document.text)]
        : [];
    return [...own, ...unnumbered(field, path, document)];
  });
}

/** Puts `sequence` after `type`, in the style of the keys around it. */
function insertion(map: YAMLMap, number: number, text: string): Insertion {
  const { key, value } =
    map.items.find((pair) => isScalar(pair.key) && pair.key.source === "type") ?? map.items[0] ?? {};
  const [keyStart = 0] = (key as YAMLMap).range ?? [];
  const [, valueEnd = 0] = (value as YAMLMap).range ?? [];
  const before = text.slice(text.lastIndexOf("\n", keyStart) + 1, keyStart);
  const entry = text[keyStart] === '"' ? `"sequence": ${number}` : `sequence: ${number}`;
  if (map.flow)
    return { offset: valueEnd, text: before.trim() === "" ? `,\n${before}${entry}` : `, ${entry}` };
  const lineEnd = `${text}\n`.indexOf("\n", valueEnd - 1);
  return { offset: lineEnd, text: `\n${" ".repeat(before.length)}${entry}` };
}
