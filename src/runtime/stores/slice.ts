import type { Row } from "./engine.ts";
import type { Allowance } from "./query.ts";
import type { Slice } from "./store.ts";

/** Gathers rows until an allowance is spent. */
export class SliceBuilder<T extends Row> implements Slice<T> {
  readonly items: T[] = [];
  bytes = 0;
  more = false;
  readonly #allowance: Allowance;

  constructor(allowance: Allowance) {
    this.#allowance = allowance;
  }

  /** Takes a row, unless the allowance is spent. Then there is more, and the caller can stop reading. */
  add(row: T): boolean {
    this.more = this.items.length >= this.#allowance.count || this.bytes >= this.#allowance.bytes;
    if (this.more) return false;
    this.items.push(row);
    this.bytes += row.bytes.length;
    return true;
  }
}

export function sliceOf<Raw, T extends Row>(
  rows: Iterable<Raw>,
  allowance: Allowance,
  read: (raw: Raw) => T,
): Slice<T> {
  const slice = new SliceBuilder<T>(allowance);
  for (const raw of rows) if (!slice.add(read(raw))) break;
  return slice;
}
