// The spec's JSON Schema, which is all that the extension knows of keys and types.
import specSchema from "../../../schema/spec.schema.json" with { type: "json" };

export type Path = readonly (string | number)[];

/** The keywords that schema/spec.schema.json uses. */
export interface Schema {
  readonly $ref?: string;
  readonly type?: string | readonly string[];
  readonly description?: string;
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly required?: readonly string[];
  readonly items?: Schema;
  readonly anyOf?: readonly Schema[];
  readonly const?: string;
}

export interface Choice {
  readonly value: string | boolean;
  readonly description?: string | undefined;
}

const root: Schema & { readonly definitions: Readonly<Record<string, Schema>> } = specSchema;

export function schemaAt(path: Path): Schema | undefined {
  let schema: Schema | undefined = root;
  for (const step of path) {
    const next: Schema | undefined = typeof step === "number" ? schema?.items : keysOf(schema).get(step);
    schema = next?.$ref ? root.definitions[next.$ref.replace("#/definitions/", "")] : next;
  }
  return schema;
}

export function keysOf(schema: Schema | undefined): Map<string, Schema> {
  return new Map(Object.entries(schema?.properties ?? {}));
}

/** The values that a key can have, where they can be listed. */
export function choicesOf(schema: Schema | undefined): Choice[] {
  if (schema?.type === "boolean") return [{ value: true }, { value: false }];
  return (schema?.anyOf ?? []).flatMap(({ const: value, description }) =>
    value === undefined ? [] : [{ value, description }],
  );
}
