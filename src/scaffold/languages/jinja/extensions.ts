import type { Filter } from "./library/library.ts";
import type { Native } from "./python/functions.ts";
import type { TagParser } from "./syntax/parse.ts";
import { parseTuple } from "./syntax/parse-expression.ts";

/** What can be added to the language. */
export interface Extension {
  readonly tags?: Record<string, TagParser>;
  readonly filters?: Record<string, Filter>;
  readonly globals?: Record<string, Native>;
}

/** `jinja2.ext.do`: evaluates an expression and prints nothing. */
export const doExtension: Extension = {
  tags: { do: ({ tokens }, { at }) => ({ kind: "do", value: parseTuple(tokens), at }) },
};

function jump(kind: "break" | "continue"): TagParser {
  return ({ tokens, inLoop }, { at }) =>
    inLoop ? { kind, at } : tokens.fail(`"${kind}" is outside a loop.`, at);
}

/** `jinja2.ext.loopcontrols`. */
export const loopControls: Extension = { tags: { break: jump("break"), continue: jump("continue") } };
