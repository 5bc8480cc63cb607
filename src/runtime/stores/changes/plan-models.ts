import { compareModels } from "../../schema/compare-models.ts";
import { convertRecord } from "../../schema/convert.ts";
import type { Difference } from "../../schema/difference.ts";
import type { Model } from "../../schema/model.ts";
import type { Entry, Reader } from "../engine.ts";
import { isLatest, Lineage } from "../lineage.ts";
import { scanRecords } from "../scan.ts";
import { type Hazard, hazardOf } from "./hazards.ts";
import type { ModelPlan, PlannedChange } from "./model-plan.ts";

const idsShown = 5;

export function entryNamed(entries: readonly Entry[], typeName: string): Entry | undefined {
  return entries.find(({ name, state }) => name === typeName && state !== "dropped");
}

/** Compares models with the catalog's, and tries what differs on the stored records. */
export async function planModels(reader: Reader, models: readonly Model[]): Promise<ModelPlan[]> {
  const entries = await reader.entries();
  const others = entries.filter(
    ({ name, state }) => state !== "dropped" && !models.some(({ desc }) => desc.typeName === name),
  );
  const plans: ModelPlan[] = [];
  for (const model of models) {
    const entry = entryNamed(entries, model.desc.typeName);
    const changes = collectionChanges(model, entry, others);
    if (entry !== undefined && !isLatest(model, entry)) {
      changes.push(...(await fieldChanges(reader, new Lineage(entry), model)));
    }
    plans.push({ model: model.desc.typeName, isNew: entry === undefined, changes });
  }
  return plans;
}

function collectionChanges(
  { plural, desc }: Model,
  entry: Entry | undefined,
  others: readonly Entry[],
): PlannedChange[] {
  const change = (outcome: PlannedChange["outcome"], description: string): PlannedChange[] => [
    { kind: "collection", path: "", description, outcome, touched: 0 },
  ];
  if (entry?.state === "copying")
    return change("refused", "A copy into this datastore has not finished. Run it again.");
  // A model is known by its package and name. Changing either must not quietly start an empty collection.
  const owner = others.find((other) => other.plural.toLowerCase() === plural.toLowerCase());
  if (owner !== undefined) {
    return change(
      "refused",
      `The datastore holds "${plural}" for ${owner.name}, not for ${desc.typeName}. ` +
        "Restore that package and name, or choose another plural or --datastore.",
    );
  }
  if (entry === undefined || entry.plural === plural) return [];
  return change("safe", `The plural changes from "${entry.plural}" to "${plural}".`);
}

interface Trial {
  readonly difference: Difference;
  readonly hazard: Hazard | undefined;
  readonly ids: string[];
  records: number;
}

async function fieldChanges(reader: Reader, stored: Lineage, model: Model): Promise<PlannedChange[]> {
  const earlier = stored.entry.revisions.slice(0, -1).map((_, index) => stored.modelAt(index + 1));
  const trials = compareModels(stored.model, model, earlier).map(
    (difference): Trial => ({ difference, hazard: hazardOf(difference), ids: [], records: 0 }),
  );
  const risky = trials.filter(({ hazard }) => hazard !== undefined);
  for await (const rows of risky.length > 0 ? scanRecords(reader, stored) : []) {
    for (const { record } of rows) {
      const converted = convertRecord(record, stored.model, model);
      for (const trial of risky) {
        for (const id of trial.hazard?.inspect(record, converted) ?? []) {
          if (++trial.records <= idsShown) trial.ids.push(id);
        }
      }
    }
  }

  const changes: PlannedChange[] = [];
  for (const { difference, hazard, ids, records } of trials) {
    const { kind, path, description, before } = difference;
    const filled = before ? await reader.count(stored.number, { op: "present", field: before }) : 0;
    const change = { kind, path, description, touched: Math.max(filled, records) };
    changes.push(
      hazard !== undefined && records > 0
        ? { ...change, outcome: hazard.outcome, harm: { reason: hazard.reason, records, ids } }
        : { ...change, outcome: kind === "renumbered" ? "refused" : "safe" },
    );
  }
  return changes;
}
