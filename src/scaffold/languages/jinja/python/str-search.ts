// The methods of `str` that look for one text in another.
import { asIndex, asText, type Native, native, optional } from "./functions.ts";
import { countItems } from "./meter.ts";
import { repr } from "./repr.ts";
import { space, splitWords, strip, substring, textLength } from "./text.ts";
import { Fault, Tuple, type Value } from "./values.ts";

type Method = (text: string) => Native;

/** The stretch of text between the optional `start` and `end` arguments. */
interface Window {
  readonly text: string;
  readonly offset: number;
}

/** A window that starts after it ends holds nothing, not even the empty text: `search` then gets none. */
function within(search: (wanted: Value, window?: Window) => Value): Method {
  return (text) =>
    native("sub start? end?", (wanted, from = null, to = null) => {
      const size = textLength(text);
      const [start = 0, end = size] = [from, to].map((bound) => {
        const index = optional(bound, asIndex);
        return index !== undefined && index < 0 ? Math.max(0, index + size) : index;
      });
      if (start > Math.min(end, size)) return search(wanted);
      return search(wanted, { text: substring(text, start, end), offset: start });
    });
}

function finding(search: "indexOf" | "lastIndexOf", { required }: { required: boolean }): Method {
  return within((wanted, window) => {
    const part = asText(wanted);
    const index = window?.text[search](part) ?? -1;
    if (window && index >= 0) return BigInt(window.offset + textLength(window.text.slice(0, index)));
    if (required) throw new Fault(`${repr(wanted)} is not in the text.`);
    return -1n;
  });
}

function testing(test: "startsWith" | "endsWith"): Method {
  return within((wanted, window) =>
    (wanted instanceof Tuple ? wanted.items : [wanted]).map(asText).some((part) => window?.text[test](part)),
  );
}

function asSeparator(value: Value): string {
  const separator = asText(value);
  if (separator === "") throw new Fault("the separator is empty.");
  return separator;
}

function split(text: string, separator: string | undefined, limit: number): string[] {
  const parts = separator === undefined ? splitWords(text) : text.split(separator);
  countItems(parts.length);
  if (limit < 0 || parts.length <= limit) return parts;
  // The rest keeps its own spaces.
  const rest =
    separator === undefined
      ? strip(text, "left")
          .split(new RegExp(`(${space}+)`))
          .slice(limit * 2)
          .join("")
      : parts.slice(limit).join(separator);
  return [...parts.slice(0, limit), rest];
}

function backwards(text: string): string {
  return [...text].reverse().join("");
}

export function splitFromRight(text: string, separator: string | undefined, limit: number): string[] {
  return split(backwards(text), separator && backwards(separator), limit)
    .map(backwards)
    .reverse();
}

function splitting(splitter: typeof split): Method {
  return (text) =>
    native("sep? maxsplit?", (separator = null, limit = -1n) =>
      splitter(text, optional(separator, asSeparator), asIndex(limit)),
    );
}

function partitioning(search: "indexOf" | "lastIndexOf"): Method {
  return (text) =>
    native("sep", (value) => {
      const separator = asSeparator(value);
      const index = text[search](separator);
      if (index < 0) return new Tuple(search === "indexOf" ? [text, "", ""] : ["", "", text]);
      return new Tuple([text.slice(0, index), separator, text.slice(index + separator.length)]);
    });
}

export const searchMethods: Record<string, Method> = {
  count: within((wanted, window) => {
    const part = asText(wanted);
    if (!window) return 0n;
    return BigInt(part === "" ? textLength(window.text) + 1 : window.text.split(part).length - 1);
  }),
  endswith: testing("endsWith"),
  find: finding("indexOf", { required: false }),
  index: finding("indexOf", { required: true }),
  partition: partitioning("indexOf"),
  removeprefix: (text) =>
    native("prefix", (prefix) =>
      text.startsWith(asText(prefix)) ? text.slice(asText(prefix).length) : text,
    ),
  removesuffix: (text) =>
    native("suffix", (suffix) =>
      text.endsWith(asText(suffix)) ? text.slice(0, text.length - asText(suffix).length) : text,
    ),
  rfind: finding("lastIndexOf", { required: false }),
  rindex: finding("lastIndexOf", { required: true }),
  rpartition: partitioning("lastIndexOf"),
  rsplit: splitting(splitFromRight),
  split: splitting(split),
  startswith: testing("startsWith"),
};
