import { RE2JS } from "re2js";
import { isList } from "../../answers/values.ts";
import { isTrue } from "../../languages/go-template/values.ts";
import type { Value } from "../../template.ts";
import type { Data, Language } from "./language.ts";
import type { Place } from "./manifest.ts";
import type { QuestionSpec } from "./manifest-schema.ts";

/** What is wrong with an answer, if anything. `data` already holds it. */
export type Check = (answer: Value, data: Data) => string | undefined;

export function compileChecks(spec: QuestionSpec, place: Place, language: Language): Check {
  const { min = -Infinity, max = Infinity } = spec;
  if (min > max) throw place.at("min").error("this is above max, so no answer would do.");
  const pattern = spec.pattern === undefined ? undefined : compilePattern(spec.pattern, place.at("pattern"));
  const tests = (spec.checks ?? []).map(({ test, message }, index) => ({
    passes: language.expression(test, place.at("checks", index, "test")),
    message,
  }));

  return (answer, data) => {
    const texts = (isList(answer) ? answer : [answer]).filter((item) => typeof item === "string");
    if (pattern !== undefined && !texts.every((text) => pattern.matches(text)))
      return `must match ${spec.pattern}`;
    return checkBounds(answer, spec) ?? tests.find(({ passes }) => !isTrue(passes(data)))?.message;
  };
}

/** RE2 takes linear time, so a pattern in a stranger's template cannot hang the prompt. */
function compilePattern(pattern: string, place: Place): RE2JS {
  try {
    return RE2JS.compile(pattern);
  } catch (error) {
    throw place.error(`${(error as Error).message}.`);
  }
}

/** `min` and `max` bound a number itself, and the length of text or a list. */
function checkBounds(answer: Value, { min = -Infinity, max = Infinity }: QuestionSpec): string | undefined {
  const size = typeof answer === "string" ? [...answer].length : isList(answer) ? answer.length : answer;
  if (typeof size !== "number" || (size >= min && size <= max)) return undefined;
  const [side, bound] = size < min ? ["at least", min] : ["at most", max];
  if (typeof answer === "number") return `must be ${side} ${bound}`;
  return `must have ${side} ${bound} ${isList(answer) ? "item" : "character"}${bound === 1 ? "" : "s"}`;
}
