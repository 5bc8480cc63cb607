import jsonc from "jsonc-parser";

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

const reasons: Record<string, string> = {
  PropertyNameExpected: "expected a key in double quotes",
  ValueExpected: "expected a value",
  ColonExpected: "expected a colon",
  CommaExpected: "expected a comma",
  CloseBraceExpected: "expected }",
  CloseBracketExpected: "expected ]",
  EndOfFileExpected: "expected nothing more",
  UnexpectedEndOfString: "a string is not closed",
  InvalidCharacter: "a control character in a string needs an escape, such as \\t",
  InvalidEscapeCharacter: "unknown escape; write a backslash as \\\\",
  InvalidUnicode: "\\u needs four hexadecimal digits",
  InvalidCommentToken: "JSON has no comments",
};

/** A parser's error code in plain words. */
export function describeJsonError(code: jsonc.ParseErrorCode): string {
  return (
    reasons[jsonc.printParseErrorCode(code)] ?? "unexpected characters; keys and text go in double quotes"
  );
}

/** Parses strict JSON without losing anything: a repeated key is an error, and numbers stay text. */
export function parseJson(text: string, maxDepth: number): Json {
  const root: Json[] = [];
  const open: (Json[] | Map<string, Json>)[] = [root];
  let key = "";

  function add(value: Json): void {
    const parent = open.at(-1);
    if (Array.isArray(parent)) parent.push(value);
    else parent?.set(key, value);
  }

  function begin(container: Json[] | Map<string, Json>, line: number, column: number): void {
    if (open.length > maxDepth) {
      throw new JsonSyntaxError(
        `nesting is deeper than the limit of ${maxDepth} levels (max-depth)`,
        line,
        column,
      );
    }
    add(container);
    open.push(container);
  }

  const visitor: jsonc.JSONVisitor = {
    onObjectBegin: (_offset, _length, line, column) => begin(new Map(), line, column),
    onArrayBegin: (_offset, _length, line, column) => begin([], line, column),
    onObjectEnd: () => open.pop(),
    onArrayEnd: () => open.pop(),
    onObjectProperty(name, _offset, _length, line, column): void {
      const parent = open.at(-1);
      if (parent instanceof Map && parent.has(name)) {
        throw new JsonSyntaxError(
          `the key ${JSON.stringify(name.slice(0, 100))} appears twice`,
          line,
          column,
        );
      }
      key = name;
    },
    onLiteralValue(value, offset, length): void {
      add(typeof value === "number" ? new JsonNumber(text.slice(offset, offset + length)) : value);
    },
    onError(code, _offset, _length, line, column): void {
      throw new JsonSyntaxError(describeJsonError(code), line, column);
    },
  };
  jsonc.visit(text, visitor, { disallowComments: true });
  return root[0] ?? null;
}
