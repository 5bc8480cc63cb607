import { suggest } from "../../../../input/suggest.ts";
import { LimitError } from "../../limits.ts";
import { nested } from "../python/meter.ts";
import type { Block, ParsedTemplate, SourceFile, Statement } from "./ast.ts";
import type { Delimiters } from "./delimiters.ts";
import { tokenize } from "./lexer.ts";
import { parseTuple } from "./parse-expression.ts";
import { type Token, Tokens } from "./tokens.ts";

/** Reads a tag from after its name up to, and not including, its last delimiter. */
export type TagParser = (parser: Parser, tag: Token) => Statement | Statement[];

export interface Grammar {
  readonly delimiters: Delimiters;
  readonly tags: ReadonlyMap<string, TagParser>;
}

export interface Parser {
  readonly tokens: Tokens;
  readonly tags: Grammar["tags"];
  readonly blocks: Map<string, Block>;
  /** Whether `break` has a loop to leave. */
  readonly inLoop: boolean;
}

export function parseTemplate({ file, source }: SourceFile, { delimiters, tags }: Grammar): ParsedTemplate {
  const { keep_trailing_newline, newline_sequence } = delimiters.syntax;
  const lines = source.replace(/\r\n?/g, "\n");
  const origin = { file, source: keep_trailing_newline ? lines : lines.replace(/\n$/, "") };
  const tokens = new Tokens(tokenize(origin, delimiters), origin, newline_sequence);
  const blocks = new Map<string, Block>();
  try {
    return { ...origin, body: parseUntil({ tokens, tags, blocks, inLoop: false }, []), blocks };
  } catch (error) {
    if (error instanceof LimitError) tokens.fail(error.message);
    throw error;
  }
}

/** Closes `tag`, and reads what it holds up to one of the tags in `ends`, whose name is left to read. */
export function parseBody(parser: Parser, tag: Token, ends: readonly string[]): Statement[] {
  const { tokens } = parser;
  tokens.skip(":");
  tokens.expectEnd();
  const body = nested(() => parseUntil(parser, ends));
  if (tokens.current.kind === "eof") {
    tokens.fail(`this "${tag.text}" is never closed. End it with "end${tag.text}".`, tag.at);
  }
  return body;
}

/** The same, for a tag with only one way to end. */
export function parseEnclosed(parser: Parser, tag: Token): Statement[] {
  const body = parseBody(parser, tag, [`end${tag.text}`]);
  parser.tokens.next();
  return body;
}

function parseUntil(parser: Parser, ends: readonly string[]): Statement[] {
  const { tokens } = parser;
  const body: Statement[] = [];
  while (tokens.current.kind !== "eof") {
    const { kind, text, at } = tokens.next();
    if (kind === "text") {
      body.push({ kind, text, at });
      continue;
    }
    if (kind === "print") body.push({ kind, value: parseTuple(tokens), at });
    else if (ends.some((end) => tokens.is(end))) break;
    else body.push(...[parseTag(parser, ends)].flat());
    tokens.expectEnd();
  }
  return body;
}

const extensionOfTag = new Map([
  ["do", "jinja2.ext.do"],
  ["break", "jinja2.ext.loopcontrols"],
  ["continue", "jinja2.ext.loopcontrols"],
  ["trans", "jinja2.ext.i18n"],
]);

function parseTag(parser: Parser, ends: readonly string[]): Statement | Statement[] {
  const { tokens, tags } = parser;
  const tag = tokens.current;
  const name = tokens.expectName();
  const parse = tags.get(name);
  if (parse) return parse(parser, tag);
  if (/^(?:end|else$|elif$)/.test(name)) {
    const expected = ends.length === 0 ? "no block is open" : `expected "${ends.join('" or "')}"`;
    tokens.fail(`unexpected "${name}": ${expected}.`, tag.at);
  }
  const extension = extensionOfTag.get(name);
  const fix = extension ? `It needs the extension ${extension}.` : suggest(name, [...ends, ...tags.keys()]);
  return tokens.fail(`unknown tag "${name}". ${fix}`, tag.at);
}
