import { setImmediate as nextTurn } from "node:timers/promises";
import { toBinary } from "@bufbuild/protobuf";
import { type Fields, idOf } from "../schema/model.ts";
import type { ChangeRow, Engine, Reader, Row, RowWrite } from "./engine.ts";
import type { Lineage } from "./lineage.ts";
import { type Allowance, everything, type Filter } from "./query.ts";

const allowance: Allowance = { count: 1000, bytes: 4 * 1024 * 1024 };

/** All of a model's records in the order of their ids, a batch at a time. Other work runs between batches. */
export async function* scanRecords(
  reader: Reader,
  lineage: Lineage,
): AsyncGenerator<(Row & { record: Fields })[]> {
  const { id } = lineage.model;
  const order = [{ field: id, descending: false }];
  for (let filter: Filter = everything; ; await nextTurn()) {
    const { items, more } = await reader.find(lineage.number, { filter, order, allowance });
    const rows = items.map((row) => ({ ...row, record: lineage.read(row) }));
    const last = rows.at(-1);
    if (last !== undefined) yield rows;
    if (last === undefined || !more) return;
    filter = { op: ">", field: id, value: idOf(last.record) };
  }
}

/** The same for its changes, oldest first. */
export async function* scanChanges(engine: Engine, model: number): AsyncGenerator<ChangeRow[]> {
  for (let after = 0; ; await nextTurn()) {
    const { items, more } = await engine.changes(model, { after, allowance });
    const last = items.at(-1);
    if (last !== undefined) yield items;
    if (last === undefined || !more) return;
    after = last.sequence;
  }
}

/** The updates that bring a model's rows to its latest revision. They are no changes, and have no history. */
export async function* upgrades(reader: Reader, lineage: Lineage): AsyncGenerator<RowWrite[]> {
  const { model, revision } = lineage;
  for await (const rows of scanRecords(reader, lineage)) {
    const outdated = rows.filter((row) => !lineage.readsAlike(row.revision));
    if (outdated.length === 0) continue;
    yield outdated.map(({ record }) => ({
      action: "update",
      record,
      revision,
      bytes: toBinary(model.desc, record),
    }));
  }
}
