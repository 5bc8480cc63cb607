import { toBinary } from "@bufbuild/protobuf";
import { type Fields, idOf } from "../../schema/model.ts";
import { formatTimestamp } from "../../schema/time.ts";
import type { Binding } from "../binding.ts";
import { mergeRecord } from "../changes/merge-record.ts";
import { type ChangeRow, type Engine, type RowWrite, UniquenessError } from "../engine.ts";
import type { Lineage } from "../lineage.ts";
import type { Decide, Write } from "../store.ts";

export interface Request {
  readonly ids: readonly string[];
  readonly decide: Decide;
}

/** One of `rows` has the id or the unique values of another record. */
export class CollisionError extends Error {
  override readonly name = "CollisionError";
  readonly lineage: Lineage;
  readonly rows: readonly RowWrite[];

  constructor(lineage: Lineage, rows: readonly RowWrite[], cause: unknown) {
    super("a write breaks a unique index", { cause });
    this.lineage = lineage;
    this.rows = rows;
  }
}

/** A transaction takes no further request once it has this many rows, or bytes. */
const maxRows = 2000;
const maxBytes = 4 * 1024 * 1024;

type Outcome = PromiseSettledResult<readonly Write[]>;

/** Decides requests in turn and commits their writes together. Gives the outcomes of those it had room for. */
export function transact(engine: Engine, binding: Binding, requests: readonly Request[]): Promise<Outcome[]> {
  return engine.write(binding.lineage.number, async (writer) => {
    const lineage = await binding.at(writer.head?.revision, writer);
    const ids = [...new Set(requests.flatMap(({ ids }) => ids))];
    const stored = (ids.length > 0 ? await writer.get(ids) : []).map((row) => lineage.read(row));
    const draft = new Draft(binding, lineage, {
      stored,
      isRead: ids.length > 0,
      sequence: writer.head?.sequence ?? 0,
    });

    const outcomes: Outcome[] = [];
    for (const request of requests) {
      if (draft.rows.length >= maxRows || draft.bytes >= maxBytes) break;
      try {
        outcomes.push({ status: "fulfilled", value: draft.add(request) });
      } catch (reason) {
        outcomes.push({ status: "rejected", reason });
      }
    }

    const { rows, changes, sequence } = draft;
    if (rows.length === 0) return outcomes;
    await writer.save({ model: lineage.model, rows, changes, sequence }).catch((error: unknown) => {
      throw error instanceof UniquenessError ? new CollisionError(lineage, rows, error) : error;
    });
    return outcomes;
  });
}

interface Start {
  readonly stored: readonly Fields[];
  readonly isRead: boolean;
  readonly sequence: number;
}

/** What a transaction will write, and the records as they will then be. */
class Draft {
  readonly rows: RowWrite[] = [];
  readonly changes: ChangeRow[] = [];
  bytes = 0;
  sequence: number;
  readonly #binding: Binding;
  readonly #lineage: Lineage;
  readonly #records: Map<string, Fields>;
  /** Whether any request reads records. Creates alone need not keep theirs. */
  readonly #isRead: boolean;

  constructor(binding: Binding, lineage: Lineage, { stored, isRead, sequence }: Start) {
    this.#binding = binding;
    this.#lineage = lineage;
    this.#records = new Map(stored.map((record) => [idOf(record), record]));
    this.#isRead = isRead;
    this.sequence = sequence;
  }

  /** Adds all of a request's writes, or, if it throws, none. */
  add({ ids, decide }: Request): readonly Write[] {
    const current = new Map<string, Fields>();
    for (const id of ids) {
      const record = this.#records.get(id);
      if (record !== undefined) current.set(id, this.#binding.narrow(record, this.#lineage));
    }
    const writes = decide(current);
    const { model, revision } = this.#lineage;
    for (const write of model === this.#binding.own ? writes : writes.map((it) => this.#translate(it))) {
      const { action, username, time, record, encoded: bytes } = write;
      const id = idOf(record);
      if (action === "delete") this.#records.delete(id);
      else if (this.#isRead) this.#records.set(id, record);
      this.rows.push({ action, record, revision, bytes });
      this.changes.push({
        sequence: ++this.sequence,
        id,
        action,
        username,
        time: formatTimestamp(time),
        revision,
        bytes,
      });
      this.bytes += bytes.length;
    }
    return writes;
  }

  /** Rows are only ever written in the latest revision, even by a replica that serves an older one. */
  #translate(write: Write): Write {
    const { model } = this.#lineage;
    const stored = write.action === "create" ? undefined : this.#records.get(idOf(write.record));
    const record =
      write.action === "delete" && stored !== undefined
        ? stored
        : mergeRecord(write.record, stored, { own: this.#binding.own, latest: model });
    return { ...write, record, encoded: toBinary(model.desc, record) };
  }
}
