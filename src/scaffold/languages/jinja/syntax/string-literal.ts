import type { Tokens } from "./tokens.ts";

const escapes: Record<string, string> = {
  "\n": "",
  "\\": "\\",
  "'": "'",
  '"': '"',
  a: "\x07",
  b: "\b",
  f: "\f",
  n: "\n",
  r: "\r",
  t: "\t",
  v: "\v",
};

/** Reads a quoted string with Python's escapes. An unknown one, such as `\d`, stays as written. */
export function parseString(tokens: Tokens): string {
  const { text, at } = tokens.next();
  const body = text.slice(1, -1).replaceAll("\n", tokens.newline);
  return body.replace(
    /\\([0-7]{1,3}|x[\da-fA-F]{2}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|.)/gs,
    (whole, code: string) => {
      if (/^[0-7]/.test(code)) return String.fromCodePoint(Number.parseInt(code, 8));
      if (!/^[xuUN]/.test(code)) return escapes[code] ?? whole;
      const point = Number.parseInt(code.slice(1), 16);
      if (point <= 0x10ffff) return String.fromCodePoint(point);
      return tokens.fail(`"${whole}" is not a character's number. Write "\\\\" for a backslash.`, at);
    },
  );
}
