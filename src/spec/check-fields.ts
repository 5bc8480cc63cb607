import type { Path } from "../input/read-document.ts";
import { enumType, type FieldType } from "../runtime/schema/field-types.ts";
import { enumValueKey, enumValueProblem, fieldNameProblem, fieldNamesClash } from "./check-names.ts";
import { numberFields, numberProblem } from "./check-numbers.ts";
import { type FieldKeys, readRules, type Scope } from "./check-rules.ts";
import type { Checker } from "./checker.ts";
import { absentValueName } from "./names.ts";
import type { FieldSet, SpecField } from "./spec.ts";
import { fieldKeys, namePattern } from "./spec-keys.ts";
import { fixedType, suggestType } from "./spec-types.ts";

/** A field takes up to two columns, and PostgreSQL ends at 1,600. */
const maxFields = 750;
export const maxObjectDepth = 16;

const builtIn = ["record_info", "id"];

/** Reads the fields of a model and of all the objects in it. */
export function readModelFields(keys: Pick<FieldKeys, "fields" | "reserved">, checker: Checker): FieldSet {
  let total = 0;

  function readFieldSet(
    { fields = [], reserved = [] }: Pick<FieldKeys, "fields" | "reserved">,
    scope: Scope,
  ): FieldSet {
    const isWithinLimit = total <= maxFields;
    total += fields.length;
    if (total > maxFields) {
      if (isWithinLimit)
        checker.report([...scope.path, "fields"], `A model can have at most ${maxFields} fields. Split it.`);
      return { fields: [], reserved };
    }

    const entries = fields.map((value, index) => {
      const path = [...scope.path, "fields", index];
      return { path, ...checker.readKeys(fieldKeys, value, path, { name: "title", type: "string" }) };
    });
    const first = scope.depth === 0 ? builtIn.length + 1 : 1;
    checkReserved(reserved, first, scope, checker);
    checkNames(entries, reserved, scope, checker);
    const claims = entries.map(({ path, name, sequence }) => ({ path, name, sequence }));
    const numbers = numberFields(claims, { first, reserved }, checker);
    return {
      fields: entries.map((entry, index) =>
        readField(entry, numbers[index] ?? 0, { ...scope, path: entry.path }),
      ),
      reserved: [...new Set(reserved)],
    };
  }

  function readField(keys: FieldKeys, number: number, scope: Scope): SpecField {
    const { name = "", description, is_list: isList = false, values = [] } = keys;
    const type = readType(keys, scope.path, checker);
    const inner = { path: scope.path, depth: scope.depth + 1, isInList: scope.isInList || isList };
    const isTooDeep = keys.type === "object" && inner.depth > maxObjectDepth;
    if (isTooDeep)
      checker.report(scope.path, `Objects nest at most ${maxObjectDepth} deep. Use a json field here.`);
    return {
      name,
      type: keys.type ?? "",
      number,
      description,
      isList,
      values,
      rules: type === undefined ? {} : readRules(keys, type, scope, checker),
      ...readFieldSet(keys.type === "object" && !isTooDeep ? keys : {}, inner),
    };
  }

  return readFieldSet(keys, { path: [], depth: 0, isInList: false });
}

function readType(keys: FieldKeys, path: Path, checker: Checker): FieldType | undefined {
  const { type: name, values } = keys;
  if (name === undefined) return undefined;
  if (name !== "enum" && fixedType(name) === undefined) {
    checker.report([...path, "type"], `Unknown type "${name}". ${suggestType(name)}`);
    return undefined;
  }

  const owners = { values: "enum", fields: "object", reserved: "object" } as const;
  for (const [key, owner] of Object.entries(owners)) {
    if (key in keys && name !== owner)
      checker.report([...path, key], `Only an ${owner} has ${key}. Remove it, or set type: ${owner}.`);
  }
  const isEmpty = (key: "values" | "fields"): boolean => !(key in keys) || keys[key]?.length === 0;
  if (name === "object" && isEmpty("fields"))
    checker.report(path, "An object needs fields. Add some, or set type: json.");
  if (name !== "enum") return fixedType(name);

  if (isEmpty("values")) checker.report(path, "An enum needs values. Add them, as in values: [buy, sell].");
  if (!values?.length) return undefined;
  checkValues(keys.name ?? "", values, [...path, "values"], checker);
  return enumType(values.map((value, index) => ({ name: value, number: index + 1 })));
}

function checkValues(field: string, values: readonly string[], path: Path, checker: Checker): void {
  const seen = new Map([[enumValueKey(absentValueName(field)), absentValueName(field)]]);
  for (const [index, value] of values.entries()) {
    const twin = seen.get(enumValueKey(value));
    const problem =
      enumValueProblem(value) ??
      (twin && `Protobuf cannot tell "${value}" from "${twin}". Remove or rename it.`);
    if (problem) checker.report([...path, index], problem);
    seen.set(enumValueKey(value), twin ?? value);
  }
}

function checkNames(
  entries: readonly (FieldKeys & { path: Path })[],
  reserved: FieldSet["reserved"],
  { depth }: Scope,
  checker: Checker,
): void {
  const earlier: string[] = [];
  const problemOf = (name: string): string | undefined => {
    const own = depth === 0 ? builtIn.find((it) => fieldNamesClash(it, name)) : undefined;
    if (own !== undefined) return `Every record already has ${own}. Remove this field, or rename it.`;
    if (reserved.includes(name))
      return `The name ${name} is reserved: a removed field had it. Choose another.`;
    const twin = earlier.find((it) => fieldNamesClash(it, name));
    if (twin === name) return `There is already a field named ${name}. Rename one.`;
    return twin && `JSON, SQL or generated code would take this for ${twin}. Rename one.`;
  };
  for (const { name, path } of entries) {
    if (name === undefined) continue;
    const problem = fieldNameProblem(name) ?? problemOf(name);
    if (problem) checker.report([...path, "name"], problem);
    earlier.push(name);
  }
}

function checkReserved(
  reserved: FieldSet["reserved"],
  first: number,
  { path, depth }: Scope,
  checker: Checker,
): void {
  for (const [index, item] of reserved.entries()) {
    const isName =
      typeof item === "string" && namePattern.test(item) && !(depth === 0 && builtIn.includes(item));
    const problem =
      typeof item === "number"
        ? numberProblem(item, first)
        : isName
          ? undefined
          : "No field can have had this name.";
    if (problem !== undefined) checker.report([...path, "reserved", index], `${problem} Remove it.`);
  }
}
