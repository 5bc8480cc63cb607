import { suggest } from "../../../../input/suggest.ts";
import type { Native } from "../python/functions.ts";
import { isTruthy } from "../python/iterate.ts";
import { countCharacters } from "../python/meter.ts";
import { type Arguments, Fault, Markup, textOf, type Value } from "../python/values.ts";

/** A filter or a test. Its subject is the first argument. */
export type Filter = (args: Arguments, site: Site) => Value;

export interface Library {
  readonly filters: ReadonlyMap<string, Filter>;
  readonly tests: ReadonlyMap<string, Filter>;
  readonly newline: string;
}

/** Where a filter is used. */
export interface Site {
  readonly library: Library;
  readonly autoescape: boolean;
}

/** A filter that needs to know where it is used. */
export function atSite(create: (site: Site) => Native): Filter {
  return (args, site) => create(site)(args);
}

/** HTML that a filter made, marked so that it is not escaped again. */
export function html(text: string, { autoescape }: Site): Value {
  return autoescape ? new Markup(text) : text;
}

// An unknown name is an error only when it is reached, so a branch that is not taken may hold one.
function find(kind: "filter" | "test", name: string, known: ReadonlyMap<string, Filter>): Filter {
  const found = known.get(name);
  if (!found) throw new Fault(`unknown ${kind} "${name}". ${suggest(name, [...known.keys()].sort())}`);
  return found;
}

export function applyFilter(name: string, args: Arguments, site: Site): Value {
  const result = find("filter", name, site.library.filters)(args, site);
  for (const value of [args.positional[0] ?? null, result]) countCharacters(textOf(value)?.length ?? 0);
  return result;
}

export function applyTest(name: string, args: Arguments, site: Site): boolean {
  return isTruthy(find("test", name, site.library.tests)(args, site));
}
