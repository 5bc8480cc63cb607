import { fieldError } from "../../schema/service-error.ts";

/** A value as it was written in a filter. */
export interface Literal {
  readonly offset: number;
  readonly isQuoted: boolean;
  /** Its text, split at each `*` that is not escaped. */
  readonly parts: readonly string[];
}

const escapes: Record<string, string> = {
  n: "\n",
  r: "\r",
  t: "\t",
  "\\": "\\",
  '"': '"',
  "'": "'",
  "*": "*",
};

/** Reads a filter from left to right. What counts as a token depends on the place, so the parser asks. */
export class Scanner {
  readonly #text: string;
  #offset = 0;

  constructor(text: string) {
    this.#text = text;
  }

  /** Where the next token starts. */
  get offset(): number {
    while (/\s/.test(this.#text.charAt(this.#offset))) this.#offset++;
    return this.#offset;
  }

  /** Whether the next token matches `token`, a sticky expression. */
  sees(token: RegExp): boolean {
    token.lastIndex = this.offset;
    return token.test(this.#text);
  }

  /** Consumes and returns the next token if it matches. */
  take(token: RegExp): string | undefined {
    if (!this.sees(token)) return undefined;
    const text = this.#text.slice(this.#offset, token.lastIndex);
    this.#offset = token.lastIndex;
    return text;
  }

  literal(): Literal {
    const { offset } = this;
    const quote = this.take(/["']/y);
    if (quote !== undefined) return { offset, isQuoted: true, parts: this.#quoted(quote, offset) };
    const text = this.take(/[^\s()"']+/y) ?? this.fail("Expected a value.");
    return { offset, isQuoted: false, parts: text.split("*") };
  }

  #quoted(quote: string, start: number): string[] {
    const parts: string[] = [];
    let part = "";
    for (;;) {
      const char = this.#text[this.#offset++] ?? this.fail(`This text has no closing ${quote}.`, start);
      if (char === quote) return [...parts, part];
      if (char === "*") {
        parts.push(part);
        part = "";
      } else {
        part += char === "\\" ? this.#escaped() : char;
      }
    }
  }

  #escaped(): string {
    const start = this.#offset;
    const [written = ""] = /^(?:u[0-9a-fA-F]{4}|.)/s.exec(this.#text.slice(start, start + 5)) ?? [];
    this.#offset += written.length;
    if (written.length === 5) return String.fromCharCode(Number.parseInt(written.slice(1), 16));
    return escapes[written] ?? this.fail("Unknown escape. Write a backslash as \\\\.", start - 1);
  }

  fail(reason: string, offset: number = this.offset): never {
    const position = [...this.#text.slice(0, offset)].length + 1;
    throw fieldError("filter", `At position ${position}: ${reason}`);
  }
}
