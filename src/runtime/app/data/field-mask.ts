import type { DescField, DescMessage } from "@bufbuild/protobuf";
import { type ReflectMessage, reflect } from "@bufbuild/protobuf/reflect";
import { suggest } from "../../../input/suggest.ts";
import type { Fields } from "../../schema/model.ts";
import { fieldError, quote } from "../../schema/service-error.ts";

/** The fields from a message down to one inside it. */
export type FieldPath = readonly DescField[];

/** What an update of `sent` changes: all without a mask, and what is set with an empty one. */
export function resolveMask(
  mask: readonly string[] | undefined,
  schema: DescMessage,
  sent: Fields,
): FieldPath[] {
  if (mask === undefined || mask.includes("*")) return schema.fields.map((field) => [field]);
  if (mask.length === 0) return setPaths(reflect(schema, sent));
  return mask.map((path) => {
    let message: DescMessage | undefined = schema;
    return path.split(".").map((name) => {
      if (message === undefined)
        throw fieldError("update_mask", `${quote(path)} leads into a field that is replaced whole.`);
      const { fields } = message;
      const field: DescField | undefined =
        fields.find((it) => it.name === name) ?? fields.find((it) => it.jsonName === name);
      if (field === undefined) {
        const names = fields.map((it) => it.name);
        throw fieldError("update_mask", `Unknown field ${quote(name)}. ${suggest(name, names)}`);
      }
      message = field.fieldKind === "message" ? field.message : undefined;
      return field;
    });
  });
}

/** A well-known type, such as a Timestamp, is one value, and so is a message with nothing set in it. */
function setPaths(message: ReflectMessage): FieldPath[] {
  return message.fields
    .filter((field) => message.isSet(field))
    .flatMap((field) => {
      const isWhole = field.fieldKind !== "message" || field.message.typeName.startsWith("google.");
      const inner = isWhole ? [] : setPaths(message.get(field));
      return inner.length === 0 ? [[field]] : inner.map((path) => [field, ...path]);
    });
}

/** Gives `to` what `from` has at each path, or clears it there. */
export function copyFields(paths: readonly FieldPath[], from: Fields, to: Fields): void {
  for (const path of paths) {
    const schema = path[0]?.parent as DescMessage;
    copyField(path, reflect(schema, from), reflect(schema, to));
  }
}

function copyField([field, ...rest]: FieldPath, from: ReflectMessage, to: ReflectMessage): void {
  if (field === undefined || !(from.isSet(field) || to.isSet(field))) return;
  if (rest.length > 0 && field.fieldKind === "message") {
    const inner = to.get(field);
    copyField(rest, from.get(field), inner);
    to.set(field, inner);
  } else if (from.isSet(field)) to.set(field, from.get(field));
  else to.clear(field);
}
