/** Module hooks that let Node 20, which cannot do so itself, run a template's TypeScript. Types are not checked. */
import { existsSync, readFileSync } from "node:fs";
import type { LoadHook, ResolveHook } from "node:module";
import { fileURLToPath } from "node:url";
import { compileFunction } from "node:vm";
import { transform } from "sucrase";

/** TypeScript lets `./names.ts` be imported as `./names.js` or `./names`. */
export const resolve: ResolveHook = (specifier, context, next) => {
  if (!/^\.\.?\//.test(specifier)) return next(specifier, context);
  const typed = new URL(`${specifier.replace(/\.js$/, "")}.ts`, context.parentURL);
  return next(existsSync(typed) ? typed.href : specifier, context);
};

export const load: LoadHook = (url, context, next) => {
  if (!/^file:.*\.[cm]?ts$/.test(url)) return next(url, context);
  const source = stripTypes(fileURLToPath(url));
  return { format: isCommonJs(source) ? "commonjs" : "module", source, shortCircuit: true };
};

function stripTypes(filePath: string): string {
  try {
    return transform(readFileSync(filePath, "utf8"), {
      filePath,
      transforms: ["typescript"],
      disableESTransforms: true,
    }).code;
  } catch (error) {
    // The message has the script's line. The stack has only the parser's.
    throw Object.assign(error as Error, { stack: (error as Error).message });
  }
}

/** Node's own rule for JavaScript: code is a module if it has syntax that only a module may have. */
function isCommonJs(code: string): boolean {
  try {
    compileFunction(code);
    return true;
  } catch {
    return false;
  }
}
