// The little that must be read from a proto before the compiler can be given its files.

export interface Import {
  readonly path: string;
  readonly line: number;
}

const literal = String.raw`"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'`;
const literals = new RegExp(literal, "g");
const commentOrLiteral = new RegExp(String.raw`//.*|/\*[\s\S]*?(?:\*/|$)|${literal}`, "g");
// A literal is matched too, so that the word "import" inside one is passed over.
const importOrLiteral = new RegExp(
  String.raw`\bimport\b\s*(?:(?:public|weak|option)\b\s*)?((?:(?:${literal})\s*)+);|${literal}`,
  "g",
);

export function importsIn(text: string): Import[] {
  const code = withoutComments(text);
  return Array.from(code.matchAll(importOrLiteral)).flatMap(({ 1: quoted, index }) => {
    if (quoted === undefined) return [];
    const path = Array.from(quoted.matchAll(literals), ([part]) => part.slice(1, -1)).join("");
    return [{ path, line: code.slice(0, index).split("\n").length }];
  });
}

export function packageIn(text: string): string | undefined {
  return /\bpackage\s+([\w.]+)\s*;/.exec(withoutComments(text).replace(literals, ""))?.[1];
}

/** Line breaks stay, so that lines keep their numbers. */
function withoutComments(text: string): string {
  return text.replace(commentOrLiteral, (found) =>
    found.startsWith("/") ? ` ${found.replace(/[^\n]/g, "")}` : found,
  );
}
