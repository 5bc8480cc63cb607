import { InputError } from "../input/input-error.ts";
import { suggest } from "../input/suggest.ts";

type Kind = "string" | "number" | "boolean" | "function" | "list" | "object";

/** What each option must be. */
export type OptionKinds<Options> = Readonly<Record<keyof Options, Kind>>;

/** JavaScript has no compiler to catch a misspelt `auth`, or a `trust` of "false", and neither may pass. */
export function checkOptions<Options extends object>(options: Options, kinds: OptionKinds<Options>): void {
  if (kindOf(options) !== "object") throw new InputError("options: Expected an object.");
  const known = new Map<string, Kind>(Object.entries(kinds));
  const problems = Object.entries(options).flatMap(([name, value]) => {
    const kind = known.get(name);
    if (kind === undefined) return [`${name}: Unknown option. ${suggest(name, [...known.keys()])}`];
    if (value === undefined || kindOf(value) === kind) return [];
    return [`${name}: Expected ${kind === "object" ? "an" : "a"} ${kind}.`];
  });
  if (problems.length > 0) throw new InputError(problems.join("\n"));
}

function kindOf(value: unknown): string {
  if (value === null) return "null";
  return Array.isArray(value) ? "list" : typeof value;
}
