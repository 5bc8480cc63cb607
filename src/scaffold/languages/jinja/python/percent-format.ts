import { formatFloat, formatInt, formatText, type Spec, toCharacter } from "./format-spec.ts";
import { asDict, asIndex, asInt, asNumber } from "./functions.ts";
import { countCharacters } from "./meter.ts";
import { truncate, widen } from "./numbers.ts";
import { ascii, repr, str } from "./repr.ts";
import { textLength } from "./text.ts";
import { Dict, Fault, Markup, Tuple, textOf, type Value } from "./values.ts";

const conversion = /%(?:\(([^)]*)\))?([-+ #0]*)(\*|\d+)?(?:\.(\*|\d*))?[hlL]?(.?)/gs;

/** Python's `format % operand`. Inserted text that is not marked safe goes through `protect`. */
export function percentFormat(
  format: string,
  operand: Value,
  protect = (text: string): string => text,
): string {
  const waiting = operand instanceof Tuple ? [...operand.items] : [operand];
  const take = (): Value => {
    const value = waiting.shift();
    if (value === undefined) throw new Fault("the format has more % fields than there are values.");
    return value;
  };
  const readNumber = (text: string): number => (text === "*" ? asIndex(take()) : Number(text));

  let size = 0;
  const replace = (whole: string, ...groups: (string | undefined)[]): string => {
    if (whole === "%%") return "%";
    const [key, flags = "", widthText = "0", precisionText, type = ""] = groups;
    const width = readNumber(widthText);
    const precision = precisionText === undefined ? undefined : Math.max(0, readNumber(precisionText));
    const value = key === undefined ? take() : asDict(operand).get(key);
    if (value === undefined) throw new Fault(`there is no value for %(${key}).`);
    const spec = toSpec(width < 0 ? `${flags}-` : flags, { width: Math.abs(width), precision, type });
    const text = convert(value, spec, value instanceof Markup ? String : protect);
    size += text.length;
    countCharacters(size);
    return text;
  };
  const result = format.replace(conversion, replace);
  // Python takes a list for a mapping too, and a mapping's items need not all be used.
  if (waiting.length > 0 && !(operand instanceof Dict) && !Array.isArray(operand)) {
    throw new Fault("the format has fewer % fields than there are values.");
  }
  return result;
}

function toSpec(flags: string, given: Pick<Spec, "width" | "precision" | "type">): Spec {
  const left = flags.includes("-");
  const zeros = flags.includes("0") && !left && !"srac".includes(given.type);
  return {
    ...given,
    fill: zeros ? "0" : " ",
    align: zeros ? "=" : left ? "<" : ">",
    sign: ["+", " "].find((sign) => flags.includes(sign)) ?? "",
    alternate: flags.includes("#"),
    grouping: "",
  };
}

function convert(value: Value, spec: Spec, protect: (text: string) => string): string {
  const { type } = spec;
  const show = { s: str, r: repr, a: ascii }[type];
  if (show) return formatText(protect(show(value)), spec);
  if (/[diu]/.test(type)) return formatInt(truncate(asNumber(value)), spec);
  if (/[oxX]/.test(type)) return formatInt(asInt(value), spec);
  if (/[eEfFgG]/.test(type)) return formatFloat(widen(asNumber(value)), spec);
  if (type !== "c") throw new Fault(`"%${type}" is not a format. Write "%%" for a percent sign.`);
  const text = textOf(value);
  const character = text !== undefined && textLength(text) === 1 ? text : toCharacter(asInt(value));
  return formatText(character, { ...spec, precision: undefined });
}
