// JSON as Python reads and writes it. JSON.parse would reorder keys such as "10" and "2",
// and could not tell 1.0 from 1.
import { checkDepth, LimitError } from "../../limits.ts";
import { TemplateError } from "../../template-error.ts";
import { sortBy } from "./compare.ts";
import { floatRepr } from "./floats.ts";
import { asIndex } from "./functions.ts";
import { countItems, nested } from "./meter.ts";
import { joinText, repeat } from "./text.ts";
import { aType, Dict, Fault, itemsOf, textOf, type Value } from "./values.ts";

export interface JsonStyle {
  /** A number of spaces, a text, or None for one line. */
  readonly indent?: Value;
  readonly sortKeys?: boolean;
}

/** Python's `json.dumps`, which escapes all that is not ASCII. */
export function toJson(root: Value, { indent = null, sortKeys = false }: JsonStyle = {}): string {
  const unit = indent === null ? undefined : (textOf(indent) ?? repeat(" ", asIndex(indent)));

  const write = (value: Value, margin: string): string => {
    const inner = margin + (unit ?? "");
    const enclose = (parts: string[], [open, close]: string): string => {
      countItems(parts.length);
      if (unit === undefined || parts.length === 0) return `${open}${joinText(parts, ", ")}${close}`;
      return `${open}${inner}${joinText(parts, `,${inner}`)}${margin}${close}`;
    };
    const items = itemsOf(value);
    if (items)
      return enclose(
        nested(() => items.map((item) => write(item, inner))),
        "[]",
      );
    if (!(value instanceof Dict)) return writeScalar(value);
    const entries = sortKeys ? sortBy(value.entries(), ([key]) => key) : value.entries();
    const writeEntry = ([key, item]: [Value, Value]): string =>
      `${writeScalar(textOf(key) ?? writeScalar(key))}: ${write(item, inner)}`;
    return enclose(
      nested(() => entries.map(writeEntry)),
      "{}",
    );
  };
  return write(root, "\n");
}

function writeScalar(value: Value): string {
  const text = textOf(value);
  if (text !== undefined) {
    return JSON.stringify(text).replace(
      /[^ -~]/g,
      (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
    );
  }
  if (typeof value === "number" && Number.isFinite(value)) return floatRepr(value);
  if (value === null || typeof value !== "object") return String(value);
  throw new Fault(`${aType(value)} cannot be written as JSON.`);
}

const token = /[ \t\n\r]*("[^"\\]*(?:\\.[^"\\]*)*"|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][-+]?\d+)?|-?\w+|.|$)/sy;
const words = new Map<string, Value>([
  ["null", null],
  ["true", true],
  ["false", false],
  ["NaN", Number.NaN],
  ["Infinity", Number.POSITIVE_INFINITY],
  ["-Infinity", Number.NEGATIVE_INFINITY],
]);

/** Python's `json.loads`. With `ordered`, each object becomes an `OrderedDict`. */
export function parseJson(
  source: string,
  { file, ordered = false }: { file: string; ordered?: boolean },
): Value {
  let current = "";
  let end = 0;
  const advance = (): void => {
    token.lastIndex = end;
    current = token.exec(source)?.[1] ?? "";
    end = token.lastIndex;
  };
  const fail = (reason: string): never => {
    throw new TemplateError(reason, { file, source, offset: end - current.length });
  };
  const expect = (mark: string, wanted: string): void => {
    if (current !== mark) fail(`this is not JSON: expected ${wanted}.`);
    advance();
  };

  const readText = (): string => {
    if (!current.startsWith('"')) fail("this is not JSON: expected a name in double quotes.");
    let text: string;
    try {
      text = JSON.parse(current);
    } catch {
      return fail("this is not JSON: the text is not closed, or holds a line break or a wrong escape.");
    }
    advance();
    return text;
  };

  const readSeries = <T>(close: string, readOne: () => T): T[] => {
    const series: T[] = [];
    advance();
    while (current !== close) {
      if (series.length > 0) expect(",", `"," or "${close}"`);
      series.push(readOne());
    }
    advance();
    return series;
  };

  const read = (depth: number): Value => {
    checkDepth(depth);
    if (current === "[") return readSeries("]", () => read(depth + 1));
    if (current.startsWith('"')) return readText();
    if (current === "{") {
      const readEntry = (): [Value, Value] => {
        const key = readText();
        expect(":", '":"');
        return [key, read(depth + 1)];
      };
      return new Dict(readSeries("}", readEntry), { ordered });
    }
    let value = words.get(current);
    if (/^-?\d/.test(current)) value = /[.eE]/.test(current) ? Number(current) : BigInt(current);
    if (value === undefined) return fail("this is not JSON: expected a value.");
    advance();
    return value;
  };

  try {
    advance();
    const value = read(1);
    expect("", "the end of the file");
    return value;
  } catch (error) {
    if (error instanceof LimitError) fail(error.message);
    throw error;
  }
}
