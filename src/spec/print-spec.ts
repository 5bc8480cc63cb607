import { Document, isMap, isSeq, visit } from "yaml";
import type { FieldDocument, SpecDocument } from "./spec-document.ts";

/** A spec as people write it: its fields come last, and each takes one line unless it has fields of its own. */
export function printSpec(spec: SpecDocument, format: "json" | "yaml"): string {
  if (format === "json") return `${jsonBlock(spec, "")}\n`;
  const { fields, ...rest } = spec;
  const document = new Document({ ...rest, fields });
  visit(document, (_key, node) => {
    if (isMap(node)) node.flow = !isSeq(node.get("fields", true));
  });
  return document.toString({ lineWidth: 0 });
}

function jsonBlock({ fields, ...rest }: SpecDocument | FieldDocument, indent: string): string {
  const members = Object.entries(rest).flatMap(([key, value]) =>
    value === undefined ? [] : [`"${key}": ${JSON.stringify(value)}`],
  );
  if (fields === undefined) return `{ ${members.join(", ")} }`;
  const items = fields.map((field) => `\n${indent}    ${jsonBlock(field, `${indent}    `)}`);
  members.push(`"fields": [${items.join(",")}\n${indent}  ]`);
  return `{\n${members.map((member) => `${indent}  ${member}`).join(",\n")}\n${indent}}`;
}
