// A spec as plain JSON, from each of the forms that it arrives in.
import { fromJson, type JsonObject, toJson } from "@bufbuild/protobuf";
import { type Json, JsonNumber } from "../../input/parse-json.ts";
import type { Document, Path } from "../../input/read-document.ts";
import { type Spec as SpecMessage, SpecSchema } from "../../runtime/gen/diecast/studio_pb.ts";
import type { FieldDocument, SpecDocument } from "../wire.ts";

/** `sent` is the message as it was written, if it came as JSON. */
export function documentOfMessage(message: SpecMessage, sent?: Json): SpecDocument {
  const json = toJson(SpecSchema, message, { useProtoFieldName: true }) as JsonObject;
  const { record_info: _info, id: _id, problem: _problem, schema: _schema, ...document } = json;
  return withExactNumbers(document, [], (path) => {
    const value = path.reduce<Json | undefined>(
      (it, step) => (it instanceof Map ? it.get(String(step)) : Array.isArray(it) ? it[Number(step)] : null),
      sent,
    );
    return value instanceof JsonNumber ? value.text : undefined;
  });
}

/** Of a file that has passed the checks. */
export function documentOfFile(file: Document): SpecDocument {
  const { $schema: _schema, ...document } = file.value as JsonObject;
  // A file may leave a key without a value, and YAML may use one node in two places.
  return withExactNumbers(withoutNulls(document), [], (path) => file.textAt(path));
}

export function messageOfDocument(document: SpecDocument): SpecMessage {
  return fromJson(SpecSchema, document as JsonObject, { ignoreUnknownFields: true });
}

function withoutNulls<Set extends SpecDocument>(set: Set): Set {
  const entries = Object.entries(set).filter(([, value]) => value !== null);
  return {
    ...Object.fromEntries(entries),
    ...(set.fields && { fields: set.fields.map(withoutNulls) }),
  } as Set;
}

/** A double would round 9007199254740993 and shorten 1.50, so such numbers are kept as their text. */
function withExactNumbers<Set extends SpecDocument>(
  set: Set,
  above: Path,
  textAt: (path: Path) => string | undefined,
): Set {
  if (set.fields === undefined) return set;
  const fields = set.fields.map((field, index): FieldDocument => {
    const path = [...above, "fields", index];
    const exact = { ...withExactNumbers(field, path, textAt) };
    for (const key of ["min", "max", "default"] as const) {
      const text =
        typeof field[key] === "number" && !/json/i.test(field.type ?? "") && textAt([...path, key]);
      if (text && text !== String(field[key])) exact[key] = text;
    }
    return exact;
  });
  return { ...set, fields };
}
