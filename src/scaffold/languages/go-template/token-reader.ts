import { TemplateError } from "../template-error.ts";
import type { Token } from "./tokenize.ts";

/** The parser's place among the tokens. */
export class TokenReader {
  readonly #tokens: readonly Token[];
  #index = 0;

  constructor(tokens: readonly Token[]) {
    this.#tokens = tokens;
  }

  /** Past the end, the last token repeats: the end of the file. */
  peek(ahead = 0): Token {
    return this.#tokens[Math.min(this.#index + ahead, this.#tokens.length - 1)] as Token;
  }

  next(): Token {
    const token = this.peek();
    this.#index++;
    return token;
  }

  /** Whether the token is this keyword or symbol. Text outside actions never is. */
  sees(text: string, ahead = 0): boolean {
    const token = this.peek(ahead);
    return token.text === text && (token.kind === "word" || token.kind === "symbol");
  }

  accept(text: string): boolean {
    const found = this.sees(text);
    if (found) this.#index++;
    return found;
  }

  expect(kind: Token["kind"], wanted: string): Token {
    if (this.peek().kind !== kind) throw this.unexpected(wanted);
    return this.next();
  }

  expectClose(): void {
    this.expect("close", "the end of the action");
  }

  unexpected(wanted: string): TemplateError {
    const { text, at } = this.peek();
    return new TemplateError(`expected ${wanted}, but found ${text}`, at);
  }
}
