// The tags that put templates together: include, import, from, extends and block.
import type { ImportedName, Statement } from "./ast.ts";
import { type Parser, parseEnclosed, type TagParser } from "./parse.ts";
import { parseExpression } from "./parse-expression.ts";
import type { Token, Tokens } from "./tokens.ts";

/** `with context` or `without context`, if either comes next. */
function parseContext(tokens: Tokens): boolean | undefined {
  if (tokens.skip("with", "context")) return true;
  return tokens.skip("without", "context") ? false : undefined;
}

function parseInclude({ tokens }: Parser, { at }: Token): Statement {
  const value = parseExpression(tokens);
  const ignoreMissing = tokens.skip("ignore", "missing");
  return { kind: "include", value, ignoreMissing, withContext: parseContext(tokens) ?? true, at };
}

function parseImport({ tokens }: Parser, { at }: Token): Statement {
  const value = parseExpression(tokens);
  tokens.expect("as");
  const names = [{ name: undefined, alias: tokens.expectName() }];
  return { kind: "import", value, names, withContext: parseContext(tokens) ?? false, at };
}

function parseFrom({ tokens }: Parser, { at }: Token): Statement {
  const value = parseExpression(tokens);
  tokens.expect("import");
  const names: ImportedName[] = [];
  do {
    if (tokens.is("context", 1)) break;
    if (tokens.current.text.startsWith("_")) tokens.fail('a name that starts with "_" cannot be imported.');
    const name = tokens.expectName();
    names.push({ name, alias: tokens.skip("as") ? tokens.expectName() : name });
  } while (tokens.skip(","));
  return { kind: "import", value, names, withContext: parseContext(tokens) ?? false, at };
}

function parseBlock(parser: Parser, tag: Token): Statement {
  const { tokens, blocks } = parser;
  const name = tokens.expectName();
  const scoped = tokens.skip("scoped");
  const required = tokens.skip("required");
  const body = parseEnclosed({ ...parser, inLoop: false }, tag);
  tokens.skip(name);
  if (blocks.has(name)) tokens.fail(`the block "${name}" is defined twice.`, tag.at);
  if (required && body.some((part) => part.kind !== "text" || part.text.trim() !== "")) {
    tokens.fail("a required block can hold only comments and white space.", tag.at);
  }
  const block = { name, scoped, required, body };
  blocks.set(name, block);
  return { kind: "block", block, at: tag.at };
}

export const compositionTags: Record<string, TagParser> = {
  include: parseInclude,
  import: parseImport,
  from: parseFrom,
  extends: ({ tokens }, { at }) => ({ kind: "extends", value: parseExpression(tokens), at }),
  block: parseBlock,
};
