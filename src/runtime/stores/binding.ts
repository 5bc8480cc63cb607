import { convertRecord } from "../schema/convert.ts";
import type { Fields, Model } from "../schema/model.ts";
import { ServiceError } from "../schema/service-error.ts";
import type { Entry, Reader } from "./engine.ts";
import { Lineage } from "./lineage.ts";

/** Ties the model that this process serves to the stored one, which another replica may move on. */
export class Binding {
  readonly own: Model;
  #lineage: Lineage;

  constructor(own: Model, entry: Entry) {
    this.own = own;
    this.#lineage = new Lineage(entry, own);
  }

  /** The stored model, as last seen. */
  get lineage(): Lineage {
    return this.#lineage;
  }

  /** The stored model, read again if it has come to a `revision` that is not known here. */
  async at(revision: number | undefined, reader: Pick<Reader, "entries">): Promise<Lineage> {
    if (revision === undefined) throw this.#dropped();
    if (revision <= this.#lineage.revision) return this.#lineage;
    const entry = (await reader.entries()).find(({ number }) => number === this.#lineage.number);
    if (entry === undefined) throw this.#dropped();
    if (entry.revisions.length > this.#lineage.revision) this.#lineage = new Lineage(entry, this.own);
    return this.#lineage;
  }

  /** A record of `lineage` as this process knows the model. */
  narrow(record: Fields, { model }: Lineage): Fields {
    return model === this.own ? record : convertRecord(record, model, this.own);
  }

  #dropped(): ServiceError {
    return new ServiceError("FAILED_PRECONDITION", `${this.own.desc.name} was removed from the datastore.`);
  }
}

/** For a request that only a replica with the latest model can answer. */
export function outdated(reason: string): ServiceError {
  return new ServiceError(
    "FAILED_PRECONDITION",
    `The model has changed since this server started: ${reason} Restart the server with the current spec.`,
  );
}
