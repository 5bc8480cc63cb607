import {
  type DescField,
  type DescMessage,
  type Message,
  type Registry,
  ScalarType,
  toJsonString,
} from "@bufbuild/protobuf";
import type { Timestamp } from "@bufbuild/protobuf/wkt";
import { formatTimestamp } from "../../schema/time.ts";

type Writer = (value: unknown, registry: Registry | undefined) => string;

const writers = new WeakMap<DescMessage, Writer>();

/**
 * ProtoJSON with the proto's own field names, and with empty lists and plain zero values written out.
 *
 * The kinds of message that a spec makes are written here, straight to text; any other goes to protobuf-es.
 * The two agree, except that here a `float` is written as it was meant (0.1), and not as the double
 * that holds it (0.10000000149011612).
 */
export function writeJson(desc: DescMessage, message: Message, registry?: Registry): string {
  return messageWriter(desc)(message, registry);
}

function messageWriter(desc: DescMessage): Writer {
  if (desc.typeName === "google.protobuf.Timestamp") return writeTimestamp;
  const known = writers.get(desc);
  if (known !== undefined) return known;
  if (!isPlain(desc)) {
    return (message, registry) =>
      toJsonString(desc, message as Message, { useProtoFieldName: true, alwaysEmitImplicit: true, registry });
  }

  const members: { label: string; key: string; write: Writer }[] = [];
  const writer: Writer = (message, registry) => {
    let json = "";
    for (const { label, key, write } of members) {
      const value = (message as Record<string, unknown>)[key];
      if (value !== undefined) json += (json === "" ? "{" : ",") + label + write(value, registry);
    }
    return json === "" ? "{}" : `${json}}`;
  };
  // Known before its fields are, so that a recursive message finds it.
  writers.set(desc, writer);
  for (const field of desc.fields) {
    members.push({ label: `"${field.name}":`, key: field.localName, write: fieldWriter(field) });
  }
  return writer;
}

/** Whether each field is a property that holds its value, and is `undefined` exactly when it is absent. */
function isPlain({ file, typeName, oneofs, fields }: DescMessage): boolean {
  const isSpecial = (name = ""): boolean => name.startsWith("google.protobuf.");
  const isPlainField = ({ fieldKind, message, enum: values }: DescField): boolean =>
    fieldKind !== "map" &&
    !isSpecial(values?.typeName) &&
    (!isSpecial(message?.typeName) || message?.name === "Timestamp" || message?.name === "Value");
  return (
    file.proto.syntax === "proto3" &&
    !isSpecial(typeName) &&
    oneofs.length === 0 &&
    fields.every(isPlainField)
  );
}

function fieldWriter(field: DescField): Writer {
  const write = valueWriter(field);
  if (field.fieldKind !== "list") return write;
  return (items, registry) => `[${(items as unknown[]).map((item) => write(item, registry)).join(",")}]`;
}

function valueWriter(field: DescField): Writer {
  if (field.message !== undefined) return messageWriter(field.message);
  if (field.enum !== undefined) {
    const names = new Map(field.enum.values.map(({ number, name }) => [number, `"${name}"`]));
    return (value) => names.get(value as number) ?? String(value);
  }
  switch (field.scalar) {
    case ScalarType.STRING:
      return (value) => JSON.stringify(value);
    case ScalarType.BYTES:
      return (value) => `"${Buffer.from(value as Uint8Array).toString("base64")}"`;
    case ScalarType.FLOAT:
      return (value) => writeDouble(shortestFloat(value as number));
    case ScalarType.DOUBLE:
      return (value) => writeDouble(value as number);
    case ScalarType.INT64:
    case ScalarType.UINT64:
    case ScalarType.SINT64:
    case ScalarType.FIXED64:
    case ScalarType.SFIXED64:
      return (value) => `"${value}"`;
    default:
      return String;
  }
}

function writeDouble(value: number): string {
  return Number.isFinite(value) ? String(value) : `"${value}"`;
}

/** The number with the fewest digits that rounds to the same 32-bit float. */
function shortestFloat(value: number): number {
  const float = Math.fround(value);
  for (let digits = 1; digits <= 9; digits++) {
    const candidate = Number(float.toPrecision(digits));
    if (Math.fround(candidate) === float) return candidate;
  }
  return float;
}

/** With 0, 3, 6 or 9 digits after the second, as ProtoJSON asks. */
function writeTimestamp(value: unknown): string {
  return `"${formatTimestamp(value as Timestamp).replace(/\.0{9}Z$|(?:000){1,2}Z$/, "Z")}"`;
}
