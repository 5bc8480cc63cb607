const width = 3;

/**
 * The line on which each key was first seen, in 12 bytes a slot where a Map takes about a hundred.
 * It holds 64-bit hashes: in a million keys, the chance of a false duplicate is one in 30 million.
 */
export class SeenKeys {
  #slots = new Uint32Array(1024 * width);
  #count = 0;

  lineOf(key: string): number | undefined {
    const [high, low] = hash(key);
    return this.#slots[this.#find(high, low) + 2] || undefined;
  }

  add(key: string, line: number): void {
    if (++this.#count * width > this.#slots.length * 0.7) this.#grow();
    this.#put(...hash(key), line);
  }

  #put(high: number, low: number, line: number): void {
    const at = this.#find(high, low);
    this.#slots[at] = high;
    this.#slots[at + 1] = low;
    this.#slots[at + 2] = line;
  }

  /** The slot that has this hash, or the empty one that would. Lines count from 1, so 0 marks it empty. */
  #find(high: number, low: number): number {
    const slots = this.#slots;
    let at = (low % (slots.length / width)) * width;
    while (slots[at + 2] !== 0 && (slots[at] !== high || slots[at + 1] !== low))
      at = (at + width) % slots.length;
    return at;
  }

  #grow(): void {
    const old = this.#slots;
    this.#slots = new Uint32Array(old.length * 2);
    for (let at = 0; at < old.length; at += width)
      if (old[at + 2] !== 0) this.#put(old[at] as number, old[at + 1] as number, old[at + 2] as number);
  }
}

/** Two multiply-and-shift lanes with different primes. A digest from node:crypto would cost more than the rest of the row. */
function hash(key: string): [number, number] {
  let high = 0x811c9dc5;
  let low = 0x27d4eb2f;
  for (let at = 0; at < key.length; at++) {
    const code = key.charCodeAt(at);
    high = Math.imul(high ^ code, 0x9e3779b1);
    high ^= high >>> 15;
    low = Math.imul(low ^ code, 0x85ebca77) + high;
    low ^= low >>> 13;
  }
  return [high >>> 0, low >>> 0];
}
