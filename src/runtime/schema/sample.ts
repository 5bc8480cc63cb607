import { create, type DescMessage } from "@bufbuild/protobuf";
import type { Field, Fields, Model } from "./model.ts";

/**
 * A record for examples. A field that no plausible value satisfies, as with most patterns, is left
 * out, so the record is valid unless such a field is required.
 */
export function sampleRecord({ desc, fields }: Model): Fields {
  return sampleOf(
    desc,
    fields.filter(({ name }) => name !== "record_info" && name !== "id"),
  );
}

function sampleOf(desc: DescMessage, fields: readonly Field[]): Fields {
  const sample = create(desc) as Fields;
  for (const field of fields) {
    const value = sampleValue(field);
    if (value !== undefined) sample[field.desc.localName] = field.isList ? [value] : value;
  }
  return sample;
}

function sampleValue({ desc, type, rules, check, fields }: Field): unknown {
  if (type.kind === "object" && desc.message !== undefined) return sampleOf(desc.message, fields);
  const bounds = [rules.min, rules.max].filter((bound) => bound !== undefined);
  const atBounds = type.length ? bounds.map((length) => "x".repeat(Math.min(Number(length), 200))) : bounds;
  return [rules.default ?? type.sample, ...atBounds]
    .map((text) => type.parse(text))
    .find((value) => value !== undefined && check(value) === undefined);
}
