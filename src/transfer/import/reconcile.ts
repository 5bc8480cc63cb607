import type { Collection } from "../service/collection.ts";
import { infoField, type RemoteField, setValueAt, type Values, valueAt } from "../service/remote-model.ts";
import { type Item, refuse } from "./batches.ts";
import { isEqual, keyOf, storedText, type UniqueSet } from "./identity.ts";
import type { Target } from "./target.ts";

/** Within a server's limit for a filter, and Node's for a URL. */
const maxFilterLength = 6000;
const maxTerms = 100;

/** Compares rows with what is stored, and decides for each: create it, update it, leave it, or refuse it. */
export async function reconcile(
  batch: readonly Item[],
  target: Target,
  mayHaveDerivedIds: boolean,
): Promise<void> {
  const items = batch.filter(({ outcome }) => outcome === "created");
  const found: Map<string, Values>[] = [];
  for (const set of target.sets) {
    const asked = set.kind === "id" && !mayHaveDerivedIds ? items.filter(({ hasId }) => hasId) : items;
    found.push(await findStored(asked, set, target.collection));
  }

  const hasKey = target.sets.some(({ kind }) => kind === "key");
  for (const item of items) {
    const clashes = target.sets.flatMap((set, at) => {
      const stored = found[at]?.get(keyOf(item.record, set) ?? "");
      return stored === undefined ? [] : [{ set, stored }];
    });
    // A row with an id is that record. Without one it is known by its key, or failing that by a unique field.
    const match = clashes.find(
      ({ set: { kind } }) => kind === "id" || (!item.hasId && (kind === "key" || !hasKey)),
    );
    const other = clashes.find(({ stored }) => stored.id !== match?.stored.id);
    if (other !== undefined)
      refuse(item, `Another record, ${other.stored.id}, has the same ${other.set.label}.`);
    else if (match !== undefined) decide(item, match.stored, match.set, target);
  }
}

function decide(item: Item, stored: Values, set: UniqueSet, { fields, upsert, collection }: Target): void {
  const merged = structuredClone(stored);
  for (const field of fields) setValueAt(merged, field, valueAt(item.record, field));
  const { version, status: before } = stored[infoField] as Values;
  const { status = before } = (item.record[infoField] ?? {}) as Values;
  const isSame = (field: RemoteField): boolean =>
    field.name === infoField || isEqual(valueAt(merged, field), valueAt(stored, field), field);

  // What an earlier run stored may have been edited since. That edit stands.
  const isFromThisFile = set.kind === "id" && !item.hasId;
  if ((status === before && collection.fields.every(isSame)) || (isFromThisFile && !upsert)) {
    item.outcome = "unchanged";
  } else if (upsert) {
    item.outcome = "updated";
    item.record = { ...merged, [infoField]: { version, status } };
  } else {
    refuse(
      item,
      `A record with this ${set.label} is stored already, with other values. --upsert replaces them.`,
    );
  }
}

async function findStored(
  items: readonly Item[],
  set: UniqueSet,
  collection: Collection,
): Promise<Map<string, Values>> {
  const found = new Map<string, Values>();
  let terms: string[] = [];
  let length = 0;
  async function ask(): Promise<void> {
    const query = { filter: terms.join(" OR "), page_size: String(maxTerms) };
    for (let token = ""; terms.length > 0; ) {
      const page = await collection.list({ ...query, page_token: token });
      for (const stored of page.payload) found.set(keyOf(stored, set) as string, stored);
      token = page.next_page_token ?? "";
      if (token === "") terms = [];
    }
    length = 0;
  }

  for (const { record } of items) {
    const texts = set.fields.map((field) => storedText(record, field));
    if (texts.includes(undefined)) continue;
    const term = `(${set.fields.map(({ path }, at) => `${path}="${texts[at]?.replace(/["\\*]/g, "\\$&")}"`).join(" AND ")})`;
    const encoded = encodeURIComponent(term).length + 8;
    if (length + encoded > maxFilterLength || terms.length === maxTerms) await ask();
    terms.push(term);
    length += encoded;
  }
  await ask();
  return found;
}
