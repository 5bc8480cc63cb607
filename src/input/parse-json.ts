import { jsonErrors } from "./json-errors.ts";
import { positionIn } from "./position.ts";

/** A number as it was written. A double would round 64-bit integers and drop a decimal's zeros. */
export class JsonNumber {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

/** Objects are maps, so that no key (`__proto__`, `constructor`) is special. */
export type Json = null | boolean | string | JsonNumber | Json[] | Map<string, Json>;

export class JsonSyntaxError extends Error {
  override readonly name = "JsonSyntaxError";
  readonly line: number;
  readonly column: number;

  /** Takes the parser's position, which counts from 0. */
  constructor(reason: string, line: number, column: number) {
    super(reason);
    this.line = line + 1;
    this.column = column + 1;
  }
}

/** Empty objects and lists take far more memory than their two characters, so each counts as this many values. */
export const containerWeight = 4;

/**
 * Parses strict JSON without losing anything: a repeated key is an error, and numbers stay text. Its memory
 * is bounded by its limits, where jsonc-parser takes some 30 bytes for each escape or space in a row.
 */
export function parseJson(text: string, maxDepth: number, maxValues = Number.POSITIVE_INFINITY): Json {
  return new Parser(text, maxDepth, maxValues).document();
}

const literal = /true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const escapeSequence = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;
const [space, quote, backslash] = [0x20, 0x22, 0x5c];
const maxKnownKeys = 1000;
const words: Record<string, Json> = { true: true, false: false, null: null };

class Parser {
  readonly #text: string;
  readonly #maxDepth: number;
  readonly #maxValues: number;
  #at = 0;
  #values = 0;
  /** The key that last came after each key. */
  readonly #successors = new Map<string, string>();
  #lastKey = "";

  constructor(text: string, maxDepth: number, maxValues: number) {
    this.#text = text;
    this.#maxDepth = maxDepth;
    this.#maxValues = maxValues;
  }

  document(): Json {
    const value = this.#value(1);
    if (this.#peek() !== undefined) this.#expected(jsonErrors.EndOfFileExpected);
    return value;
  }

  #value(depth: number): Json {
    const next = this.#peek();
    const isContainer = next === "{" || next === "[";
    if (isContainer && depth > this.#maxDepth) {
      this.#fail(`nesting is deeper than the limit of ${this.#maxDepth} levels (max-depth)`);
    }
    this.#values += isContainer ? containerWeight : 1;
    if (this.#values > this.#maxValues) {
      this.#fail(`it has more values than the limit of ${this.#maxValues} (max-values)`);
    }
    if (isContainer) return next === "{" ? this.#object(depth) : this.#list(depth);
    if (next === '"') return this.#string();

    const start = this.#at;
    literal.lastIndex = start;
    if (!literal.test(this.#text)) this.#expected(jsonErrors.ValueExpected);
    this.#at = literal.lastIndex;
    const text = this.#text.slice(start, this.#at);
    return next === "t" || next === "f" || next === "n" ? (words[text] as Json) : new JsonNumber(text);
  }

  #object(depth: number): Json {
    const members = new Map<string, Json>();
    for (let isOpen = this.#opens("}"); isOpen; isOpen = this.#continues("}")) {
      if (this.#peek() !== '"') this.#expected(jsonErrors.PropertyNameExpected);
      const start = this.#at;
      const key = this.#key();
      if (members.has(key)) this.#fail(`the key ${JSON.stringify(key.slice(0, 100))} appears twice`, start);
      if (this.#peek() !== ":") this.#expected(jsonErrors.ColonExpected);
      this.#at++;
      members.set(key, this.#value(depth + 1));
    }
    return members;
  }

  /** Objects in a list mostly have the same keys in the same order, and a key that is known is hashed already. */
  #key(): string {
    const [text, start] = [this.#text, this.#at + 1];
    let key = this.#successors.get(this.#lastKey);
    if (key !== undefined && text.charCodeAt(start + key.length) === quote && text.startsWith(key, start)) {
      this.#at = start + key.length + 1;
    } else {
      key = this.#string();
      const isAsWritten = key.length === this.#at - start - 1;
      if (isAsWritten && this.#successors.size < maxKnownKeys) this.#successors.set(this.#lastKey, key);
    }
    this.#lastKey = key;
    return key;
  }

  #list(depth: number): Json {
    const items: Json[] = [];
    for (let isOpen = this.#opens("]"); isOpen; isOpen = this.#continues("]"))
      items.push(this.#value(depth + 1));
    return items;
  }

  /** Passes an opening bracket, and says whether anything is inside. */
  #opens(close: string): boolean {
    this.#at++;
    const isEmpty = this.#peek() === close;
    if (isEmpty) this.#at++;
    return !isEmpty;
  }

  /** Passes a comma or the closing bracket, and says which it was. */
  #continues(close: string): boolean {
    const next = this.#peek();
    if (next === undefined)
      this.#fail(close === "}" ? jsonErrors.CloseBraceExpected : jsonErrors.CloseBracketExpected);
    if (next !== "," && next !== close) this.#expected(jsonErrors.CommaExpected);
    this.#at++;
    return next === ",";
  }

  #string(): string {
    const text = this.#text;
    const start = this.#at;
    let hasEscapes = false;
    let at = start + 1;
    for (let code = text.charCodeAt(at); code !== quote; code = text.charCodeAt(at)) {
      if (!(code >= space)) {
        this.#fail(
          /[^\r\n]/.test(text.charAt(at)) ? jsonErrors.InvalidCharacter : jsonErrors.UnexpectedEndOfString,
        );
      }
      if (code !== backslash) {
        at++;
        continue;
      }
      escapeSequence.lastIndex = at;
      if (!escapeSequence.test(text))
        this.#fail(text[at + 1] === "u" ? jsonErrors.InvalidUnicode : jsonErrors.InvalidEscapeCharacter);
      hasEscapes = true;
      at = escapeSequence.lastIndex;
    }
    this.#at = at + 1;
    return hasEscapes ? (JSON.parse(text.slice(start, at + 1)) as string) : text.slice(start + 1, at);
  }

  /** The next character that is no white space. */
  #peek(): string | undefined {
    let char = this.#text[this.#at];
    while (char === " " || char === "\n" || char === "\r" || char === "\t") char = this.#text[++this.#at];
    return char;
  }

  #expected(reason: string): never {
    const rest = this.#text.slice(this.#at, this.#at + 5);
    if (/^\/[/*]/.test(rest)) this.#fail(jsonErrors.InvalidCommentToken);
    return this.#fail(/^([{}[\]:,"\d]|-\d|true|false|null|$)/.test(rest) ? reason : jsonErrors.InvalidSymbol);
  }

  #fail(reason: string, at = this.#at): never {
    const { line, column } = positionIn(this.#text, at);
    throw new JsonSyntaxError(reason, line, column);
  }
}
