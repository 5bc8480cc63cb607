import { checkSize } from "../limits.ts";
import { bytesFromText } from "./byte-text.ts";
import { type Directive, pad } from "./directive.ts";
import { formatFloat } from "./format-float.ts";
import { formatInteger } from "./format-integer.ts";
import { canBackquote, hexDigits, quote } from "./quote.ts";
import { Byte, Complex, isNil, sortedEntries, typeName, type Value } from "./values.ts";

/** What an action prints for a missing key or a nil. */
export const noValue = "<no value>";

/** A value as `%v` prints it. */
export function plainText(value: Value): string {
  return typeof value === "string" ? value : formatValue(value, { verb: "v", flags: "" });
}

/** A verb that does not suit the value is no error in Go: it prints as `%!d(string=a)`. */
export function formatValue(value: Value, directive: Directive): string {
  const { verb } = directive;
  if (isNil(value)) return "vT".includes(verb) ? pad("<nil>", directive) : `%!${verb}(<nil>)`;
  const text =
    verb === "T"
      ? formatString(typeName(value), { ...directive, verb: "s" })
      : formatByType(value, directive);
  return text ?? `%!${verb}(${typeName(value)}=${formatValue(value, { ...directive, verb: "v" })})`;
}

function formatByType(value: NonNullable<Value>, directive: Directive): string | undefined {
  const { verb, flags, goSyntax } = directive;
  if (typeof value === "string") return formatString(value, directive);
  if (typeof value === "boolean") return "vt".includes(verb) ? pad(String(value), directive) : undefined;
  if (typeof value === "number") return formatFloat(value, directive);
  if (typeof value === "bigint") return formatInteger(value, directive);
  if (value instanceof Byte) {
    const asSource = goSyntax && verb === "v";
    return formatInteger(value.value, asSource ? { ...directive, verb: "x", flags: `${flags}#` } : directive);
  }
  if (value instanceof Complex) {
    const real = formatFloat(value.real, directive);
    return real && `(${real}${formatFloat(value.imaginary, { ...directive, flags: `${flags}+` })}i)`;
  }
  // Pointers and wrapped errors do not exist here. Every other verb applies to each element.
  return "pw".includes(verb) ? undefined : formatCollection(value, directive);
}

function formatCollection(collection: Value[] | Map<string, Value>, directive: Directive): string {
  let size = 0;
  function formatElement(element: Value): string {
    if (isNil(element)) return directive.goSyntax ? "interface {}(nil)" : "<nil>";
    const text = formatValue(element, directive);
    size += text.length;
    checkSize(size);
    return text;
  }
  const items = Array.isArray(collection)
    ? collection.map(formatElement)
    : sortedEntries(collection).map((entry) => entry.map(formatElement).join(":"));
  if (directive.goSyntax) return `${typeName(collection)}{${items.join(", ")}}`;
  return `${Array.isArray(collection) ? "" : "map"}[${items.join(" ")}]`;
}

function formatString(whole: string, directive: Directive): string | undefined {
  const { verb, flags, precision, goSyntax } = directive;
  if (verb === "x") return pad(asHex(whole, directive), directive);
  if (verb === "X") return pad(asHex(whole, directive).toUpperCase(), directive);
  if (!"vsq".includes(verb)) return undefined;

  const text = precision === undefined ? whole : [...whole].slice(0, precision).join("");
  if (verb !== "q" && !goSyntax) return pad(text, directive);
  if (flags.includes("#") && canBackquote(text)) return pad(`\`${text}\``, directive);
  return pad(quote(text, '"', { asciiOnly: flags.includes("+") }), directive);
}

function asHex(text: string, { flags, precision }: Directive): string {
  const bytes = bytesFromText(text).subarray(0, precision);
  const prefix = flags.includes("#") && bytes.length > 0 ? "0x" : "";
  if (!flags.includes(" ")) return prefix + bytes.toString("hex");
  return Array.from(bytes, (byte) => prefix + hexDigits(byte, 2)).join(" ");
}
