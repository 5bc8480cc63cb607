// The column of a list or a `json` field holds JSON: ProtoJSON, but with numbers for the names of fields and enums.
import { type JsonValue, toJson } from "@bufbuild/protobuf";
import { type Timestamp, type Value, ValueSchema } from "@bufbuild/protobuf/wkt";
import type { Field, Fields } from "../../schema/model.ts";
import { formatTimestamp } from "../../schema/time.ts";

export function toJsonCell(value: unknown, field: Field): string {
  return JSON.stringify(encode(value, field));
}

function encode(value: unknown, field: Field): JsonValue {
  return field.isList
    ? (value as unknown[]).map((item) => encodeItem(item, field))
    : encodeItem(value, field);
}

export function encodeItem(value: unknown, field: Field): JsonValue {
  switch (field.type.kind) {
    case "int64":
    case "uint64":
      return String(value);
    case "real":
      return Number.isFinite(value) ? (value as number) : String(value);
    case "bytes":
      return Buffer.from(value as Uint8Array).toString("base64");
    case "timestamp":
      return formatTimestamp(value as Timestamp);
    case "json":
      return toJson(ValueSchema, value as Value);
    case "object":
      return Object.fromEntries(
        field.fields.flatMap((member) => {
          const held = (value as Fields)[member.desc.localName];
          return held === undefined ? [] : [[member.desc.number, encode(held, member)]];
        }),
      );
    default:
      return value as JsonValue;
  }
}
