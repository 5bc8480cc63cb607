import { type Field, flatFields, type Model, uniqueSets } from "../../schema/model.ts";

interface Index {
  readonly kind: "INDEX" | "UNIQUE INDEX";
  /** The word for its kind in its name. */
  readonly purpose: "index" | "unique";
  readonly fields: readonly Field[];
}

/** The indexes that a model's rules ask for. A plain one ends in the id, as every order does. */
export function indexesOf(model: Model): Index[] {
  const indexed = flatFields(model.fields).filter(({ rules }) => rules.index);
  return [
    ...uniqueSets(model).map((fields): Index => ({ kind: "UNIQUE INDEX", purpose: "unique", fields })),
    ...indexed.map((field): Index => ({ kind: "INDEX", purpose: "index", fields: [field, model.id] })),
  ];
}
