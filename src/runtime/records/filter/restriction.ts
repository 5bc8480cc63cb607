import { withoutExponent } from "../../schema/decimal.ts";
import type { Kind } from "../../schema/field-types.ts";
import { chainOf, type Field, findField } from "../../schema/model.ts";
import { quote } from "../../schema/service-error.ts";
import { allOf, type Comparison, type Filter } from "../../stores/query.ts";
import type { Literal, Scanner } from "./scanner.ts";

export type Operator = Comparison | "!=" | ":";

/** The left side of a restriction, such as `amount >=`. */
export interface Subject {
  readonly field: Field;
  readonly operator: Operator;
  /** Where the operator stands. */
  readonly offset: number;
}

const unordered: readonly Kind[] = ["boolean", "enum"];

/** Gives a restriction its meaning under AIP-160, and checks it against the field's type. */
export function restriction(subject: Subject, literal: Literal, scanner: Scanner): Filter {
  const { field, operator, offset } = subject;
  const word = literal.isQuoted ? undefined : literal.parts.join("*");
  if (operator === ":" && word === "*") return { op: "present", field };
  if (operator !== ":" && chainOf(field).some(({ isList }) => isList)) {
    scanner.fail(`A list is searched with ":", as in ${field.path}:value.`, offset);
  }
  if (word === "null" && operator === "=") return { op: "absent", field };
  if (word === "null" && operator === "!=") return { op: "present", field };

  const member = operator === ":" ? findField(field.fields, literal.parts.join("*")) : undefined;
  if (member !== undefined) return { op: "present", field: member };
  if (field.type.kind === "object" || field.type.kind === "json") {
    scanner.fail(
      `A field of type ${field.type.name} has no value to compare. Test it with ${field.path}:*.`,
      offset,
    );
  }

  const value = readValue(field, literal, scanner);
  if (operator !== "=" && operator !== "!=" && operator !== ":") {
    if (unordered.includes(field.type.kind)) scanner.fail(`${field.path} has no order. Use = or !=.`, offset);
    return { op: operator, field, value };
  }

  const hasWildcard = field.type.kind === "text" && literal.parts.length > 1;
  const equal: Filter = hasWildcard
    ? { op: "matches", field, parts: literal.parts }
    : { op: "=", field, value };
  if (operator !== "!=") return equal;
  // AIP-160: a path through an object that is absent matches nothing, not even with !=.
  const differs: Filter = { op: "not", operand: equal };
  return field.parent === undefined ? differs : allOf({ op: "present", field: field.parent }, differs);
}

function readValue({ path, type }: Field, { parts, isQuoted, offset }: Literal, scanner: Scanner): unknown {
  const text = parts.join("*");
  if (type.kind === "text" && !isQuoted && /^(-?\d+(\.\d+)?|true|false|null)$/.test(text)) {
    scanner.fail(`${path} is text. Put the value in quotes: ${quote(text)}.`, offset);
  }
  // AIP-160 lets a number have an exponent, which a stored decimal never has.
  const value = type.parse(type.kind === "decimal" ? (withoutExponent(text) ?? text) : text);
  if (value === undefined) scanner.fail(`${path} expects ${type.expected}, not ${quote(text)}.`, offset);
  const flaw = type.flaw?.(value);
  return flaw === undefined ? value : scanner.fail(flaw, offset);
}
