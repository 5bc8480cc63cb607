import { appendFileSync, closeSync, mkdtempSync, openSync, readSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

const blockLength = 256;
const charactersInMemory = 4_000_000;
const cachedBlocks = 128;

/**
 * A workbook keeps all its text in one list, to which cells refer by number. The start of the list, where the
 * values that repeat are, stays in memory. The rest goes to a temporary file, in blocks.
 */
export class SharedStrings {
  readonly #blocks: (string | { position: number; length: number })[] = [];
  readonly #cache = new Map<number, string[]>();
  #open: string[] = [];
  #characters = 0;
  #spill: { folder: string; descriptor: number; size: number } | undefined;

  add(text: string): void {
    if (this.#open.push(text) < blockLength) return;
    const block = JSON.stringify(this.#open);
    this.#open = [];
    this.#characters += block.length;
    this.#blocks.push(this.#characters <= charactersInMemory ? block : this.#store(Buffer.from(block)));
  }

  get(index: number): string | undefined {
    const number = Math.floor(index / blockLength);
    return (number === this.#blocks.length ? this.#open : this.#block(number))?.[index % blockLength];
  }

  close(): void {
    if (this.#spill === undefined) return;
    closeSync(this.#spill.descriptor);
    rmSync(this.#spill.folder, { recursive: true, force: true });
    this.#spill = undefined;
  }

  #store(bytes: Buffer): { position: number; length: number } {
    if (this.#spill === undefined) {
      const folder = mkdtempSync(join(tmpdir(), "diecast-xlsx-"));
      this.#spill = { folder, descriptor: openSync(join(folder, "strings"), "a+"), size: 0 };
    }
    appendFileSync(this.#spill.descriptor, bytes);
    this.#spill.size += bytes.length;
    return { position: this.#spill.size - bytes.length, length: bytes.length };
  }

  #block(number: number): string[] | undefined {
    const stored = this.#blocks[number];
    if (stored === undefined) return undefined;
    let block = this.#cache.get(number);
    if (block !== undefined) return block;
    block = JSON.parse(typeof stored === "string" ? stored : this.#load(stored)) as string[];
    if (this.#cache.size >= cachedBlocks) this.#cache.delete(this.#cache.keys().next().value as number);
    this.#cache.set(number, block);
    return block;
  }

  #load({ position, length }: { position: number; length: number }): string {
    const bytes = Buffer.allocUnsafe(length);
    readSync(this.#spill?.descriptor as number, bytes, 0, length, position);
    return bytes.toString();
  }
}
