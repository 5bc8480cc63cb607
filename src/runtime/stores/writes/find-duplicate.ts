import { type Field, type Fields, idOf, uniqueSets, valueIn } from "../../schema/model.ts";
import { uniqueKey } from "../../schema/values.ts";
import type { Binding } from "../binding.ts";
import type { Reader } from "../engine.ts";
import { allOf, type Filter } from "../query.ts";
import { DuplicateError } from "../store.ts";
import type { CollisionError } from "./transact.ts";

const lookupSize = 100;

/**
 * Which write collided, and in which fields. Databases report that in different ways or not at all, so the
 * writes are played through against the stored records that have their values.
 */
export async function findDuplicate(
  reader: Reader,
  { own }: Binding,
  collision: CollisionError,
): Promise<DuplicateError | undefined> {
  const { model } = collision.lineage;
  let first: DuplicateError | undefined;
  for (const set of [[model.id], ...uniqueSets(model)]) {
    const index = await firstCollision(reader, collision, set, first?.index ?? collision.rows.length);
    if (index !== undefined) first = new DuplicateError(index, set[0] === model.id ? [own.id] : set);
  }
  return first;
}

async function firstCollision(
  reader: Reader,
  { lineage, rows }: CollisionError,
  set: readonly Field[],
  end: number,
): Promise<number | undefined> {
  /** The ids written so far, each with the key it now has. What is stored for them no longer counts. */
  const written = new Map<string, string | undefined>();
  const owners = new Map<string, string>();
  for (let start = 0; start < end; start += lookupSize) {
    const chunk = rows.slice(start, Math.min(start + lookupSize, end));
    const keyed = chunk.filter(({ record }) => uniqueKey(record, set) !== undefined);
    const { items } = await reader.find(lineage.number, {
      filter: { op: "or", operands: keyed.map(({ record }) => sameValues(record, set)) },
      order: [{ field: lineage.model.id, descending: false }],
      allowance: { count: lookupSize, bytes: Number.MAX_SAFE_INTEGER },
    });
    for (const record of items.map((row) => lineage.read(row))) {
      if (!written.has(idOf(record))) owners.set(uniqueKey(record, set) ?? "", idOf(record));
    }

    for (const [offset, { action, record }] of chunk.entries()) {
      const id = idOf(record);
      const key = action === "delete" ? undefined : uniqueKey(record, set);
      const owner = key === undefined ? undefined : owners.get(key);
      const isTaken = owner !== undefined && (!written.has(owner) || written.get(owner) === key);
      if (isTaken && (owner !== id || action === "create")) return start + offset;
      written.set(id, key);
      if (key !== undefined) owners.set(key, id);
    }
  }
  return undefined;
}

function sameValues(record: Fields, set: readonly Field[]): Filter {
  return allOf(...set.map((field): Filter => ({ op: "=", field, value: valueIn(record, field) })));
}
