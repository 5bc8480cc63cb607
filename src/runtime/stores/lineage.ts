import { convertRecord, readsAlike } from "../schema/convert.ts";
import { decodeRecord, type Fields, type Model } from "../schema/model.ts";
import { ServiceError } from "../schema/service-error.ts";
import { modelOfShape, shapeOf } from "../schema/shape.ts";
import type { Entry, Row } from "./engine.ts";

/** A stored model with all its revisions. It reads a row of any of them as a record of the latest. */
export class Lineage {
  readonly entry: Entry;
  readonly number: number;
  readonly revision: number;
  /** The latest revision. */
  readonly model: Model;
  readonly #models: Model[] = [];
  readonly #readsAlike: boolean[] = [];

  /** If `own` is the latest revision, records are read as its messages. */
  constructor(entry: Entry, own?: Model) {
    this.entry = entry;
    this.number = entry.number;
    this.revision = entry.revisions.length;
    if (own !== undefined && isLatest(own, entry)) this.#models[this.revision] = own;
    this.model = this.modelAt(this.revision);
  }

  modelAt(revision: number): Model {
    const { name, plural, revisions } = this.entry;
    this.#models[revision] ??= modelOfShape(name, plural, revisions[revision - 1] ?? []);
    return this.#models[revision];
  }

  /** Whether rows of this revision can be read as the latest without a conversion. */
  readsAlike(revision: number): boolean {
    if (revision === this.revision) return true;
    if (revision > this.revision) {
      throw new ServiceError("ABORTED", `${this.entry.name} was changed while it was being read. Try again.`);
    }
    this.#readsAlike[revision] ??=
      this.readsAlike(revision + 1) &&
      readsAlike(this.modelAt(revision).fields, this.modelAt(revision + 1).fields);
    return this.#readsAlike[revision];
  }

  /** Converts revision by revision, so that a value which one of them dropped does not return with the next. */
  read({ revision, bytes }: Row): Fields {
    if (this.readsAlike(revision)) return decodeRecord(this.model, bytes);
    let record = decodeRecord(this.modelAt(revision), bytes);
    for (let at = revision; at < this.revision; at++) {
      record = convertRecord(record, this.modelAt(at), this.modelAt(at + 1));
    }
    return record;
  }
}

export function isLatest(model: Model, { revisions }: Entry): boolean {
  return JSON.stringify(shapeOf(model.fields)) === JSON.stringify(revisions.at(-1));
}
