// A spec while it is being edited, and the ways between that and its document.

import { isOn, type Operation, operations } from "../../../src/spec/spec-document.ts";
import type { FieldDocument, SpecDocument } from "../../../src/studio/wire.ts";
import { typeInfo } from "../model/field-types.ts";

export const switches = ["required", "unique", "index", "is_key", "is_list"] as const;
export type Switch = (typeof switches)[number];

export interface FieldDraft extends Record<Switch, boolean>, FieldSetDraft {
  /** Stays the same through renames and moves. */
  key: number;
  name: string;
  type: string;
  description: string;
  sequence: number | undefined;
  /** Empty text is a default too. */
  default: string | undefined;
  min: string;
  max: string;
  pattern: string;
  values: string[];
  /** What the saved spec calls it, if it has it. */
  savedName: string | undefined;
  /** A saved field is only marked until the save, so that it can be brought back. */
  isRemoved: boolean;
  isOpen: boolean;
}

export interface FieldSetDraft {
  fields: FieldDraft[];
  reserved: (string | number)[];
}

export interface Draft extends FieldSetDraft, Record<Operation, boolean> {
  name: string;
  package: string;
  repository: string;
  plural: string;
  description: string;
  tags: string[];
}

let lastKey = 0;

export function toDraft(spec: SpecDocument, isSaved: boolean): Draft {
  const { name = "", repository = "", plural = "", description = "", tags = [] } = spec;
  const on = Object.fromEntries(operations.map((it) => [it, isOn(spec, it)])) as Record<Operation, boolean>;
  const words = { name, package: spec.package ?? "", repository, plural, description, tags: [...tags] };
  return { ...words, ...on, ...toFieldSet(spec, isSaved) };
}

export function toFieldDraft(field: FieldDocument, isSaved = false): FieldDraft {
  const { name = "", type = "string", description = "", pattern = "", values = [] } = field;
  const fallback = field.default ?? undefined;
  return {
    key: ++lastKey,
    ...{
      name,
      type,
      description,
      pattern,
      values: [...values],
      min: `${field.min ?? ""}`,
      max: `${field.max ?? ""}`,
    },
    ...(Object.fromEntries(switches.map((it) => [it, field[it] ?? false])) as Record<Switch, boolean>),
    ...toFieldSet(field, isSaved),
    sequence: field.sequence,
    default:
      fallback === undefined ? undefined : type === "json" ? JSON.stringify(fallback) : String(fallback),
    savedName: isSaved ? name : undefined,
    isRemoved: false,
    isOpen: false,
  };
}

function toFieldSet(
  { fields = [], reserved = [] }: SpecDocument | FieldDocument,
  isSaved: boolean,
): FieldSetDraft {
  return { fields: fields.map((field) => toFieldDraft(field, isSaved)), reserved: [...reserved] };
}

export function keptFields({ fields }: FieldSetDraft): FieldDraft[] {
  return fields.filter(({ isRemoved }) => !isRemoved);
}

/** "line item" is meant as LineItem. Anything less plain is left for the checks to explain. */
export function asModelName(typed: string): string {
  const name = typed.trim();
  return /^[a-z][a-z\d _-]*$/i.test(name)
    ? name.replace(/(?:^|[ _-]+)(.?)/g, (_, first) => first.toUpperCase())
    : name;
}

export function toDocument(draft: Draft): SpecDocument {
  const { repository, plural, description, tags } = draft;
  const isAllOn = operations.every((it) => draft[it]);
  return {
    name: asModelName(draft.name),
    ...withoutBlanks({
      package: draft.package,
      repository,
      plural,
      description,
      tags,
      reserved: draft.reserved,
    }),
    fields: keptFields(draft).map(toFieldDocument),
    ...(!isAllOn && Object.fromEntries(operations.map((it) => [it, draft[it]]))),
  };
}

/** Which options mean something for a field. The others stay in its draft, in case its type changes back. */
export function optionsOf({
  type,
  is_list,
}: Pick<FieldDraft, "type" | "is_list">): Record<"default" | "bounds" | "pattern" | "index", boolean> {
  const { bounds, family } = typeInfo(type);
  return {
    default: !is_list && type !== "object",
    bounds: bounds !== undefined,
    pattern: type === "string",
    index: !is_list && family !== "structure",
  };
}

export function toFieldDocument(field: FieldDraft): FieldDocument {
  const { name, type, sequence, description, required, is_list, is_key, unique, index } = field;
  const has = optionsOf(field);
  return {
    name,
    type,
    ...withoutBlanks({ sequence, description, required, is_list }),
    ...(has.index && withoutBlanks({ is_key, unique, index })),
    ...(has.default && field.default !== undefined && { default: defaultOf(field.default, type) }),
    ...(has.bounds &&
      withoutBlanks({ min: numberOrText(field.min.trim()), max: numberOrText(field.max.trim()) })),
    ...(has.pattern && withoutBlanks({ pattern: field.pattern })),
    ...(type === "enum" && { values: field.values }),
    ...(type === "object" && {
      fields: keptFields(field).map(toFieldDocument),
      ...withoutBlanks({ reserved: field.reserved }),
    }),
  };
}

function defaultOf(text: string, type: string): unknown {
  if (type === "json" || type === "bool") return parseJson(text) ?? text;
  return typeInfo(type).family === "number" ? numberOrText(text.trim()) : text;
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

/** A number only where that changes no digit. */
function numberOrText(text: string): string | number {
  return /^-?\d{1,15}(\.\d+)?$/.test(text) && String(Number(text)) === text ? Number(text) : text;
}

function withoutBlanks<Keys extends object>(keys: Keys): Partial<Keys> {
  const isBlank = (value: unknown): boolean =>
    value === undefined || value === "" || value === false || (Array.isArray(value) && value.length === 0);
  return Object.fromEntries(Object.entries(keys).filter(([, value]) => !isBlank(value))) as Partial<Keys>;
}
