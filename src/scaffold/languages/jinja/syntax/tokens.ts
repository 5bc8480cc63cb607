import { TemplateError } from "../../template-error.ts";
import type { SourceFile } from "./ast.ts";

export interface Token {
  /** `print` and `tag` open code, and `end` closes either. */
  readonly kind:
    | "text"
    | "print"
    | "tag"
    | "end"
    | "name"
    | "string"
    | "integer"
    | "float"
    | "operator"
    | "eof";
  readonly text: string;
  readonly at: number;
}

/** The parser's place in a template's tokens. */
export class Tokens {
  private readonly tokens: readonly Token[];
  private readonly origin: SourceFile;
  private readonly eof: Token;
  private index = 0;
  /** What a line end in a string literal becomes. */
  readonly newline: string;
  /** Every variable read so far, in order. */
  readonly mentions: string[] = [];

  constructor(tokens: readonly Token[], origin: SourceFile, newline: string) {
    this.tokens = tokens;
    this.origin = origin;
    this.newline = newline;
    this.eof = { kind: "eof", text: "", at: origin.source.length };
  }

  get current(): Token {
    return this.tokens[this.index] ?? this.eof;
  }

  next(): Token {
    const token = this.current;
    this.index += 1;
    return token;
  }

  /** Whether the token `ahead` of the current one is this keyword or operator. */
  is(word: string, ahead = 0): boolean {
    const token = this.tokens[this.index + ahead];
    return token?.text === word && (token.kind === "name" || token.kind === "operator");
  }

  atEnd(): boolean {
    return this.current.kind === "end";
  }

  /** Steps over this keyword or operator, and over `second` after it, if they come next. */
  skip(word: string, second?: string): boolean {
    if (!this.is(word) || (second !== undefined && !this.is(second, 1))) return false;
    this.index += second === undefined ? 1 : 2;
    return true;
  }

  expect(word: string): void {
    if (!this.skip(word)) this.unexpected(`"${word}"`);
  }

  expectName(): string {
    return this.current.kind === "name" ? this.next().text : this.unexpected("a name");
  }

  expectEnd(): void {
    if (!this.atEnd()) this.unexpected("the end of the tag");
    this.next();
  }

  unexpected(expected: string): never {
    const { text } = this.current;
    this.fail(`expected ${expected}, got ${text === "" ? "nothing" : `"${text.slice(0, 40)}"`}.`);
  }

  fail(reason: string, offset: number = this.current.at): never {
    throw new TemplateError(reason, { ...this.origin, offset });
  }
}
