import { modelOfShape } from "../../../src/runtime/schema/shape.ts";
import { itemsOf, open, openItems } from "./support.ts";

/** A field as a store remembers it. Whatever `more` has besides `list`, `values` and `fields` is a rule. */
export function field(number: number, name: string, type = "string", more = {}) {
  const { list = false, values = [], fields = [], ...rules } = more;
  const numbered = values.map((value, index) => ({ name: value, number: index + 1 }));
  return { number, name, type, list, implicit: false, rules, values: numbered, fields };
}

type Shape = ReturnType<typeof field>;

/** A version of the model Item. No compiler runs, so a test can afford many. */
export function version(fields: Shape[], name = "Item") {
  const id = { ...field(2, "id"), implicit: true };
  return modelOfShape(`shop.${name}`, `${name.toLowerCase()}s`, [id, ...fields]);
}

/** A replica that serves `fields` and has created `records`, and a way to start another on a later version. */
export async function filled(datastore: string, fields: Shape[], records: object[]) {
  const old = await openItems(datastore, version(fields));
  await old.create(...records);
  return {
    old,
    plan: async (next: Shape[]) => (await old.store.plan([version(next)]))[0].changes,
    async upgrade(next: Shape[], allowDataLoss = false) {
      const [store, model] = [await open(datastore), version(next)];
      await store.prepare([model], { allowDataLoss });
      return itemsOf(store, model);
    },
  };
}
