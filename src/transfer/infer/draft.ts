import { Document, isMap, isSeq, visit } from "yaml";
import type { FieldDocument } from "../../spec/spec-document.ts";

/** As deep as a spec lets objects nest. */
export const maxObjectDepth = 16;

/** A field with the keys of a spec file. */
export interface DraftField extends FieldDocument {
  name: string;
  type: string;
  fields?: DraftField[];
}

/** A spec as its file has it. */
export interface Draft {
  readonly name: string;
  readonly description?: string;
  readonly fields: DraftField[];
}

/** Numbers fields from `first`, and gives their keys one order. */
export function numbered(fields: readonly DraftField[], first: number): DraftField[] {
  return fields.map(({ name, type, description, fields: inner, ...rules }, at) => ({
    name,
    type,
    sequence: first + at,
    ...rules,
    description,
    fields: inner && numbered(inner, 1),
  }));
}

/** Each field takes one line, unless it has fields of its own. */
export function printDraft(draft: Draft, format: "json" | "yaml"): string {
  if (format === "json") return `${jsonBlock(draft, "")}\n`;
  const document = new Document(draft);
  visit(document, (_key, node) => {
    if (isMap(node)) node.flow = !isSeq(node.get("fields", true));
  });
  return document.toString({ lineWidth: 0 });
}

function jsonBlock({ fields, ...rest }: Draft | DraftField, indent: string): string {
  const members = Object.entries(rest).flatMap(([key, value]) =>
    value === undefined ? [] : [`"${key}": ${JSON.stringify(value)}`],
  );
  if (fields === undefined) return `{ ${members.join(", ")} }`;
  const items = fields.map((field) => `\n${indent}    ${jsonBlock(field, `${indent}    `)}`);
  members.push(`"fields": [${items.join(",")}\n${indent}  ]`);
  return `{\n${members.map((member) => `${indent}  ${member}`).join(",\n")}\n${indent}}`;
}
