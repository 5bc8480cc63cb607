import { enumValues } from "../../schema/field-types.ts";
import { type Field, flatFields, type Model } from "../../schema/model.ts";
import { quoteText } from "./text.ts";

/** The fields that a model's view shows, with the bookkeeping last. */
export function viewFields(model: Model): Field[] {
  const fields = flatFields(model.fields).filter(({ type, isList }) => isList || type.kind !== "object");
  const isBookkeeping = ({ path }: Field): boolean => path.startsWith("record_info.");
  return [...fields.filter((field) => !isBookkeeping(field)), ...fields.filter(isBookkeeping)];
}

/** The name of the enum value whose number is `value`. */
export function showEnum(value: string, { type }: Field): string {
  const cases = enumValues(type).map(({ name, number }) => `WHEN ${number} THEN ${quoteText(name)}`);
  return `CASE ${value} ${cases.join(" ")} END`;
}

/** Chooses by `key`, the number of one of an object's fields as JSON has it. */
export function byMember(key: string, { fields }: Field, show: (member: Field) => string): string {
  return `CASE ${key} ${fields.map((it) => `WHEN '${it.desc.number}' THEN ${show(it)}`).join(" ")} END`;
}
