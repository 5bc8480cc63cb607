import { TemplateError } from "../../template-error.ts";
import { space, strip } from "../python/text.ts";
import type { SourceFile } from "./ast.ts";
import type { Delimiters, TagKind } from "./delimiters.ts";
import type { Token } from "./tokens.ts";

const digits = "\\d+(?:_\\d+)*";
const exponent = `[eE][+-]?${digits}`;

/** What code between delimiters is made of, in the order tried. Spaces have no kind. */
const lexemes: [kind: Token["kind"] | undefined, pattern: string][] = [
  [undefined, `${space}+`],
  ["float", `(?<!\\.)${digits}(?:\\.${digits}(?:${exponent})?|${exponent})`],
  ["integer", "0[bB](?:_?[01])+|0[oO](?:_?[0-7])+|0[xX](?:_?[\\da-fA-F])+|[1-9](?:_?\\d)*|0(?:_?0)*"],
  ["name", `(?:\\w|(?!${space})[^\\0-\\x7f])+`],
  ["string", `'[^'\\\\]*(?:\\\\.[^'\\\\]*)*'|"[^"\\\\]*(?:\\\\.[^"\\\\]*)*"`],
  ["operator", "//|\\*\\*|[=!<>]=|[-+/*%~[\\](){}<>=.:|,;]"],
];
const lexeme = new RegExp(lexemes.map(([, pattern]) => `(${pattern})`).join("|"), "sy");

const closers: Record<string, string> = { "(": ")", "[": "]", "{": "}" };

interface Lexer {
  readonly origin: SourceFile;
  readonly delimiters: Delimiters;
  readonly tokens: Token[];
  position: number;
}

/** Splits a source with LF line ends into tokens. Comments and raw blocks end here. */
export function tokenize(origin: SourceFile, delimiters: Delimiters): Token[] {
  const lexer: Lexer = { origin, delimiters, tokens: [], position: 0 };
  for (let tag = search(lexer, delimiters.start); tag; tag = search(lexer, delimiters.start)) {
    const index = firstGroup(tag);
    const kind = delimiters.kinds[(index - 1) / 2] ?? "raw";
    readText(lexer, tag, kind === "variable" && tag[index + 1] === "" ? "+" : tag[index + 1]);
    if (kind === "variable" || kind === "block" || kind === "lineStatement") readCode(lexer, kind, tag);
    else skipToEnd(lexer, kind, tag);
  }
  addText(lexer, origin.source.slice(lexer.position));
  return lexer.tokens;
}

function search({ origin, position }: Lexer, pattern: RegExp): RegExpExecArray | null {
  pattern.lastIndex = position;
  return pattern.exec(origin.source);
}

function firstGroup(match: RegExpExecArray): number {
  let index = 1;
  while (match[index] === undefined) index += 1;
  return index;
}

function fail({ origin }: Lexer, reason: string, offset: number): never {
  throw new TemplateError(reason, { ...origin, offset });
}

function addText({ tokens, position, delimiters }: Lexer, text: string): void {
  if (text === "") return;
  const newline = delimiters.syntax.newline_sequence;
  tokens.push({ kind: "text", text: newline === "\n" ? text : text.replaceAll("\n", newline), at: position });
}

/** Reads the text up to `tag`, and steps over that. The tag's `sign` trims the text, or keeps `lstrip_blocks` from it. */
function readText(lexer: Lexer, tag: RegExpExecArray, sign = ""): void {
  const { source } = lexer.origin;
  let text = source.slice(lexer.position, tag.index);
  if (sign === "-") text = strip(text, "right");
  if (sign === "" && lexer.delimiters.syntax.lstrip_blocks) {
    const lineStart = text.lastIndexOf("\n") + 1;
    const startsLine = lineStart > 0 || lexer.position === 0 || source[lexer.position - 1] === "\n";
    if (startsLine && strip(text.slice(lineStart)) === "") text = text.slice(0, lineStart);
  }
  addText(lexer, text);
  lexer.position = tag.index + tag[0].length;
}

function skipToEnd(lexer: Lexer, kind: TagKind, tag: RegExpExecArray): void {
  const end = search(lexer, lexer.delimiters.ends[kind]);
  if (end && kind === "raw") readText(lexer, end, end[1]);
  else if (end) lexer.position = end.index + end[0].length;
  else if (lexer.position < lexer.origin.source.length) {
    const fix = kind === "raw" ? "End it with endraw." : 'If it is meant as text, put it in a "raw" block.';
    fail(lexer, `this ${kind === "raw" ? "raw block" : "comment"} is never closed. ${fix}`, tag.index);
  }
}

function readCode(lexer: Lexer, kind: TagKind, tag: RegExpExecArray): void {
  const { tokens, delimiters } = lexer;
  tokens.push({ kind: kind === "variable" ? "print" : "tag", text: tag[0], at: tag.index });
  // Inside brackets, "}}" closes two dicts and not the tag.
  const open: string[] = [];
  for (;;) {
    const at = lexer.position;
    const end = open.length === 0 ? search(lexer, delimiters.ends[kind]) : null;
    if (end) {
      tokens.push({ kind: "end", text: strip(end[0]), at });
      lexer.position += end[0].length;
      return;
    }
    const match = search(lexer, lexeme) ?? failInCode(lexer, tag);
    const [text] = match;
    const [tokenKind] = lexemes[firstGroup(match) - 1] ?? [];
    lexer.position += text.length;
    if (tokenKind === undefined) continue;
    tokens.push({ kind: tokenKind, text, at });
    if (tokenKind !== "operator") continue;
    const closer = closers[text];
    if (closer) open.push(closer);
    if (!")]}".includes(text)) continue;
    const expected = open.pop();
    if (text !== expected)
      fail(lexer, `unexpected "${text}"${expected ? `: expected "${expected}"` : ""}.`, at);
  }
}

function failInCode(lexer: Lexer, tag: RegExpExecArray): never {
  const character = lexer.origin.source[lexer.position];
  if (character === undefined) fail(lexer, `this "${tag[0]}" is never closed.`, tag.index);
  if (`'"`.includes(character)) fail(lexer, "this string is never closed.", lexer.position);
  fail(
    lexer,
    `unexpected "${character}". If this tag is meant as text, put it in a "raw" block.`,
    lexer.position,
  );
}
