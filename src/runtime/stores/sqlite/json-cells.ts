// Lists and `json` fields are stored as JSON text: ProtoJSON, but with numbers for the names of fields and enums.
import { create, type DescMessage, fromJson, type JsonValue, toJson } from "@bufbuild/protobuf";
import { type Timestamp, type Value, ValueSchema } from "@bufbuild/protobuf/wkt";
import type { Field, Fields } from "../../schema/model.ts";
import { formatTimestamp } from "../../schema/time.ts";

export function toJsonCell(value: unknown, field: Field): string {
  return JSON.stringify(encode(value, field));
}

export function fromJsonCell(cell: string, field: Field): unknown {
  return decode(JSON.parse(cell), field);
}

function encode(value: unknown, field: Field): JsonValue {
  return field.isList
    ? (value as unknown[]).map((item) => encodeItem(item, field))
    : encodeItem(value, field);
}

function decode(json: JsonValue, field: Field): unknown {
  return field.isList
    ? (json as JsonValue[]).map((item) => decodeItem(item, field))
    : decodeItem(json, field);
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

function decodeItem(json: JsonValue, field: Field): unknown {
  switch (field.type.kind) {
    case "json":
      return fromJson(ValueSchema, json, { recursionLimit: Number.POSITIVE_INFINITY });
    case "object": {
      const object = create(field.desc.message as DescMessage) as Fields;
      for (const member of field.fields) {
        const held = (json as Record<number, JsonValue>)[member.desc.number];
        if (held !== undefined) object[member.desc.localName] = decode(held, member);
      }
      return object;
    }
    default:
      return typeof json === "string" ? field.type.parse(json) : json;
  }
}
