import type { Difference, DifferenceKind } from "./difference.ts";
import type { Field } from "./model.ts";
import { isIndexed, type Rules, readBound } from "./rules.ts";

export function isRequired({ required, key }: Rules): boolean {
  return Boolean(required || key);
}

/** How a field's own rules changed. A new field has no values yet, so only `required` can matter. */
export function compareRules(before: Field | undefined, after: Field): Difference[] {
  const { path, rules } = after;
  const differences: Difference[] = [];
  const note = (kind: DifferenceKind, rule: keyof Rules, predicate: string): void => {
    differences.push({ kind, rule, path, before, after, description: `"${path}" ${predicate}.` });
  };

  const wasRequired = before !== undefined && isRequired(before.rules);
  if (isRequired(rules) && !wasRequired) note("tightened", "required", "becomes required");
  if (wasRequired && !isRequired(rules)) note("relaxed", "required", "is no longer required");
  if (before === undefined) return differences;

  for (const rule of ["min", "max", "pattern"] as const) {
    const [was, now] = [before.rules[rule], rules[rule]];
    // The same bound means something else once it measures a length instead of a value.
    const isSameMeasure = (before.type.length === undefined) === (after.type.length === undefined);
    if (was === now && (now === undefined || isSameMeasure)) continue;
    if (now === undefined) note("relaxed", rule, `no longer has a ${rule}`);
    else {
      const isLooser = rule !== "pattern" && isSameMeasure && was !== undefined && admits(after, rule, was);
      note(isLooser ? "relaxed" : "tightened", rule, `gets the ${rule} ${now}`);
    }
  }
  if (before.rules.default !== rules.default) {
    const predicate = rules.default === undefined ? "loses its default" : `gets the default ${rules.default}`;
    note("default", "default", predicate);
  }
  const gainsIndex = rules.index ? !before.rules.index : isIndexed(rules) && !isIndexed(before.rules);
  if (gainsIndex) note("indexed", "index", "gets an index");
  if (before.rules.index && !rules.index) note("unindexed", "index", "loses its index");
  return differences;
}

/** Whether a field's bound lets in all that the bound `was` did. */
function admits({ type, rules }: Field, rule: "min" | "max", was: string): boolean {
  const [old, current] = [was, rules[rule] ?? ""].map((text) => readBound(type, text));
  if (old === undefined || current === undefined) return false;
  return rule === "min" ? current <= old : current >= old;
}
