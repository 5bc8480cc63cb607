import type { JsonObject } from "@bufbuild/protobuf";
import RandExp from "randexp";
import { writeJson } from "../../runtime/api/json/write-json.ts";
import { completePayload } from "../../runtime/records/write.ts";
import type { Field, Fields, Model } from "../../runtime/schema/model.ts";
import { sampleRecord } from "../../runtime/schema/sample.ts";
import { Violations } from "../../runtime/schema/service-error.ts";

/** RE2's named classes, which JavaScript lacks, each as some of its members. */
const namedClasses: readonly (readonly [RegExp, string])[] = [
  [/\\p\{?(Lu)\}?|\[:upper:\]/g, "A-Z"],
  [/\\p\{(Ll?|Latin)\}|\\pL|\[:(alpha|lower|alnum|word|graph|print|ascii):\]/g, "a-z"],
  [/\\p\{Nd?\}|\\pN|\[:x?digit:\]/g, "0-9"],
];

/** A record that keeps its spec's rules, as ProtoJSON. `isValid` is false if no value was found for a required field. */
export function sampleOfModel(model: Model): { json: JsonObject; isValid: boolean } {
  const record = sampleRecord(model);
  complete(record, model.fields);
  const { id: _empty, ...json } = JSON.parse(writeJson(model.desc, record)) as JsonObject;
  const violations = new Violations();
  completePayload([record], model, violations);
  return { json, isValid: violations.isEmpty };
}

/** Adds the text that the runtime's own sample leaves out: what must match a pattern, or be long. */
function complete(object: Fields, fields: readonly Field[]): void {
  for (const field of fields) {
    const values = [object[field.desc.localName] ?? []].flat();
    if (field.type.kind === "object") for (const inner of values) complete(inner as Fields, field.fields);
    const text = values.length === 0 && field.type.kind === "text" ? matchingText(field) : undefined;
    if (text !== undefined) object[field.desc.localName] = field.isList ? [text] : text;
  }
}

function matchingText({ rules, check }: Field): string | undefined {
  const least = Math.min(Number(rules.min ?? 0), 10_000);
  let source = (rules.pattern ?? "^x+$")
    .replace(/\(\?[ims]+\)|\\[Az]/g, "")
    .replace(/\(\?(P?<\w+>|[ims]+:)/g, "(");
  for (const [name, members] of namedClasses) {
    source = source.replace(name, (match: string, ...rest: unknown[]) => {
      const before = source.slice(0, rest.find((it) => typeof it === "number") as number);
      return match.startsWith("[") || before.lastIndexOf("[") > before.lastIndexOf("]")
        ? members
        : `[${members}]`;
    });
  }
  try {
    const maker = new RandExp(source);
    // Seeded, so that generating twice gives the same bytes.
    let seed = 1;
    maker.randInt = (from, to): number => {
      seed = (seed * 48_271) % 2_147_483_647;
      return from + (seed % (to - from + 1));
    };
    maker.defaultRange.subtract(32, 47).subtract(58, 64).subtract(91, 96).subtract(123, 126);
    for (let attempt = 0; attempt < 200; attempt++) {
      maker.max = 4 + (attempt % 2) * 2 * least;
      const made = maker.gen();
      const text = [made, made.padEnd(least, made.at(-1))].find((it) => it !== "" && check(it) === undefined);
      if (text !== undefined) return text;
    }
  } catch {
    // The pattern uses more of RE2 than JavaScript has.
  }
  return undefined;
}
