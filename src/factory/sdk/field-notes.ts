import type { FieldSet, SpecField } from "../../spec/spec.ts";

/** A library's protos have no options, so what the server asks of a field goes into its comment. */
export function withRulesInWords<Set extends FieldSet>(set: Set): Set {
  const fields = set.fields.map((field) => ({
    ...withRulesInWords(field),
    description: [field.description, rulesInWords(field)].filter(Boolean).join("\n"),
  }));
  return { ...set, fields };
}

export function rulesInWords({ type, rules }: SpecField): string {
  const measure = type === "string" || type === "bytes" ? " long" : "";
  return [
    type === "date" && 'A calendar day, such as "2026-01-31".',
    type === "decimal" && 'An exact number, such as "12.50".',
    rules.key ? "Required, and part of the key." : rules.required && "Required.",
    rules.unique && "Unique.",
    rules.min !== undefined && `At least ${rules.min}${measure}.`,
    rules.max !== undefined && `At most ${rules.max}${measure}.`,
    rules.pattern !== undefined && `Matches ${rules.pattern}.`,
    rules.default !== undefined && `By default ${JSON.stringify(rules.default)}.`,
  ]
    .filter(Boolean)
    .join(" ");
}
