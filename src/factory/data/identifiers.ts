/** Names in generated TypeScript. A proto may use any word, and two of its names may differ only in case. */
import { pascalCase, snakeCase } from "../../spec/names.ts";

const reserved =
  `arguments await break case catch class const continue debugger default delete do else enum eval export
  extends false finally for function if implements import in instanceof interface let new null package private protected
  public return static super switch this throw true try typeof undefined var void while with yield
  constructor escape unescape globalThis hasOwnProperty isFinite isNaN parseFloat parseInt toLocaleString toString valueOf
  Array Boolean Date Error Function JSON Map Math Number Object Promise Proxy Reflect Set String Symbol`.split(
    /\s+/,
  );

export function camelCase(name: string): string {
  const pascal = pascalCase(snakeCase(name)).replace(/^(?![A-Z])/, "N");
  return pascal.charAt(0).toLowerCase() + pascal.slice(1);
}

/** Hands out names that differ from each other, from JavaScript's own, and from `taken`. */
export function createScope(taken: readonly string[] = []): (...wishes: string[]) => string {
  const used = new Set([...reserved, ...taken].map(fold));
  return (...wishes) => {
    let name = wishes.find((wish) => !used.has(fold(wish)));
    for (let number = 2; name === undefined || used.has(fold(name)); number++)
      name = `${wishes.at(-1)}${number}`;
    used.add(fold(name));
    return name;
  };
}

/** Names become file names too, so only the case of the first letter tells two apart. */
function fold(name: string): string {
  return name.charAt(0) + name.slice(1).toLowerCase();
}
