import { type SourcePosition, TemplateError } from "../template-error.ts";

export type Delimiters = readonly [left: string, right: string];

export interface Token {
  /** `open` and `close` are the delimiters of an action. A `word` is a keyword or a function's name. */
  readonly kind: "text" | "open" | "close" | "end of file" | ActionTokenKind;
  readonly text: string;
  readonly at: SourcePosition;
  readonly afterSpace: boolean;
}

type ActionTokenKind = "number" | "field" | "variable" | "word" | "string" | "character" | "symbol";

/** A number is taken generously here, and checked when its value is read. */
const patterns: readonly (readonly [ActionTokenKind, RegExp])[] = [
  ["number", /(?:[-+\d]|\.\d)[-+.\w]*/y],
  ["field", /\.[\p{L}\p{Nd}_]*/uy],
  ["variable", /\$[\p{L}\p{Nd}_]*/uy],
  ["word", /[\p{L}\p{Nd}_]+/uy],
  ["string", /"[^"\\\n]*(?:\\[^\n][^"\\\n]*)*"|`[^`]*`/y],
  ["character", /'[^'\\\n]*(?:\\[^\n][^'\\\n]*)*'/y],
  ["symbol", /:=|[=|(),]/y],
];

const isSpace = (character = ""): boolean => /[ \t\r\n]/.test(character);

/** Splits a template into text and the tokens of its actions. Comments and trimmed space are dropped. */
export function tokenize(source: string, file: string, [left, right]: Delimiters): Token[] {
  const tokens: Token[] = [];
  let offset = 0;

  const position = (index: number): SourcePosition => ({ file, source, offset: index });

  function take(kind: Token["kind"], length: number): void {
    const text = source.slice(offset, offset + length);
    tokens.push({ kind, text, at: position(offset), afterSpace: isSpace(source[offset - 1]) });
    offset += length;
  }

  function skipSpace(): void {
    while (isSpace(source[offset])) offset++;
  }

  /** Steps over the right delimiter, and with a trim marker, over the space after it. */
  function skipClose(): boolean {
    const trims = isSpace(source[offset]) && source.startsWith(`-${right}`, offset + 1);
    if (!trims && !source.startsWith(right, offset)) return false;
    offset += right.length + (trims ? 2 : 0);
    if (trims) skipSpace();
    return true;
  }

  function skipComment(): void {
    const end = source.indexOf("*/", offset + 2);
    if (end < 0) throw new TemplateError("this comment is never closed with */.", position(offset));
    offset = end + 2;
    if (!skipClose()) throw new TemplateError(`${right} must follow the comment at once.`, position(offset));
  }

  function takeActionToken(): void {
    for (const [kind, pattern] of patterns) {
      pattern.lastIndex = offset;
      const [text] = pattern.exec(source) ?? [];
      if (text === undefined) continue;
      take(kind, text.length);
      const isName = kind === "field" || kind === "variable" || kind === "word";
      if (isName && !endsName()) throw unexpectedCharacter(position(offset));
      return;
    }
    throw unexpectedCharacter(position(offset));
  }

  function endsName(): boolean {
    return /^[ \t\r\n.,|:()]?$/.test(source.charAt(offset)) || source.startsWith(right, offset);
  }

  function takeAction(at: SourcePosition): void {
    tokens.push({ kind: "open", text: left, at, afterSpace: false });
    let end = offset;
    for (; !skipClose(); end = offset) {
      if (offset === source.length) throw new TemplateError(`this action is never closed with ${right}.`, at);
      if (isSpace(source[offset])) offset++;
      else takeActionToken();
    }
    tokens.push({ kind: "close", text: right, at: position(end), afterSpace: false });
  }

  for (let open = source.indexOf(left); open >= 0; open = source.indexOf(left, offset)) {
    const inside = open + left.length;
    const trims = source[inside] === "-" && isSpace(source[inside + 1]);
    let textEnd = open;
    while (trims && textEnd > offset && isSpace(source[textEnd - 1])) textEnd--;
    if (textEnd > offset) take("text", textEnd - offset);

    offset = inside + (trims ? 2 : 0);
    if (source.startsWith("/*", offset)) skipComment();
    else takeAction(position(open));
  }
  if (offset < source.length) take("text", source.length - offset);
  take("end of file", 0);
  return tokens;
}

function unexpectedCharacter(at: SourcePosition): TemplateError {
  const character = String.fromCodePoint(at.source.codePointAt(at.offset) ?? 0);
  if (/["'`]/.test(character)) return new TemplateError(`this ${character} has no partner.`, at);
  const hint = character === "-" ? ' A key with a dash is read as index . "my-key".' : "";
  return new TemplateError(`unexpected ${JSON.stringify(character)} in an action.${hint}`, at);
}
