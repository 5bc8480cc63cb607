import { findAttribute, findItem } from "./access.ts";
import { formatValue } from "./format-spec.ts";
import { ascii, repr, str } from "./repr.ts";
import { joinText } from "./text.ts";
import { type Arguments, Fault, Markup, type Value } from "./values.ts";

/** A doubled brace, a field whose specification may hold fields of its own, a stray brace, or text. */
const piece = /\{\{|\}\}|\{((?:[^{}!:[]|\[[^\]]*\])*)(?:!(.))?(?::((?:[^{}]|\{[^{}]*\})*))?\}|[{}]|[^{}]+/gs;

/** Python's `str.format`. Inserted text that is not marked safe goes through `protect`. */
export function braceFormat(
  format: string,
  args: Arguments,
  protect = (text: string): string => text,
): string {
  let automatic = 0;
  let numbered = false;

  const findArgument = (name: string): Value | undefined => {
    if (/\D/.test(name)) return args.keywords.get(name);
    numbered ||= name !== "";
    const index = name === "" ? automatic++ : Number(name);
    if (numbered && automatic > 0) throw new Fault("a format cannot mix {} with numbered fields.");
    return args.positional[index];
  };

  const expandPiece = ([whole, field, conversion, specification = ""]: RegExpExecArray): string => {
    if (whole === "{" || whole === "}") throw new Fault(`a single "${whole}" in a format must be doubled.`);
    if (field === undefined) return whole === "{{" || whole === "}}" ? whole.slice(1) : whole;
    const found = follow(field, findArgument);
    const value = conversion === undefined ? found : convert(found, conversion);
    const text = formatValue(value, expand(specification));
    return value instanceof Markup ? text : protect(text);
  };

  const expand = (text: string): string => joinText([...text.matchAll(piece)].map(expandPiece));
  return expand(format);
}

/** The value of a field such as `0`, `name.attribute` or `name[key]`. */
function follow(field: string, findArgument: (name: string) => Value | undefined): Value {
  const [name = ""] = field.split(/[.[]/, 1);
  let value = findArgument(name);
  for (const [, attribute, key = ""] of field.matchAll(/\.([^.[]*)|\[([^\]]*)\]/g)) {
    if (value === undefined) break;
    value =
      attribute === undefined
        ? findItem(value, /^\d+$/.test(key) ? BigInt(key) : key)
        : findAttribute(value, attribute);
  }
  if (value === undefined) throw new Fault(`there is no value for the field {${field}}.`);
  return value;
}

function convert(value: Value, conversion: string): string {
  const show = { s: str, r: repr, a: ascii }[conversion];
  if (!show) throw new Fault(`"!${conversion}" is not a conversion. Use !s, !r or !a.`);
  return show(value);
}
