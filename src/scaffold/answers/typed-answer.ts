/** Gives an answer its question's type. Flags and prompts only have text to offer. */
import { suggest } from "../../input/suggest.ts";
import type { Question, QuestionType, Value } from "../template.ts";
import { isList, isMap, sameValue, showValue, toValue } from "./values.ts";

export type Outcome = { readonly value: Value } | { readonly problem: string };

/** Types and checks an answer. A problem reads on from the question's name: "must be a number". */
export function typedAnswer(question: Question, answer: Value): Outcome {
  const outcome = converters[question.type](answer, question);
  if ("problem" in outcome) return outcome;
  const problem = question.check?.(outcome.value);
  return problem === undefined ? outcome : { problem };
}

const converters: Record<QuestionType, (answer: Value, question: Question) => Outcome> = {
  text(answer, question): Outcome {
    if (question.loose) return { value: answer };
    if (isMap(answer) || isList(answer)) return { problem: "must be text, not a list or an object" };
    if (answer === null) return { value: question.default === null ? null : "" };
    return { value: String(answer) };
  },
  boolean(answer): Outcome {
    const value = toBoolean(answer);
    return value === undefined ? { problem: "must be true or false" } : { value };
  },
  integer(answer): Outcome {
    const value = toNumber(answer);
    return value !== undefined && Number.isSafeInteger(value)
      ? { value }
      : { problem: "must be a whole number" };
  },
  number(answer): Outcome {
    const value = toNumber(answer);
    return value === undefined ? { problem: "must be a number" } : { value };
  },
  choice: toChoice,
  choices(answer, question): Outcome {
    const outcomes = toList(answer).map((item) => toChoice(item, question));
    const value = outcomes.flatMap((outcome) => ("value" in outcome ? [outcome.value] : []));
    return outcomes.find((outcome) => "problem" in outcome) ?? { value };
  },
  list: (answer): Outcome => ({ value: toList(answer) }),
  json(answer, question): Outcome {
    const value = shapedLike(question.default, answer);
    if (isMap(question.default) && !isMap(value))
      return { problem: 'must be a JSON object, such as {"a": 1}' };
    return { value };
  },
};

/** Lays `answer` over `model`. Text becomes what the model has in that place, where it can. */
export function overlay(model: Value | undefined, answer: Value): Value {
  const given = shapedLike(model, answer);
  if (!isMap(model) || !isMap(given)) return given;
  const merged = new Map(model);
  for (const [key, member] of given) merged.set(key, overlay(model.get(key), member));
  return merged;
}

function shapedLike(model: Value | undefined, answer: Value): Value {
  if (typeof answer !== "string" || typeof model === "string") return answer;
  if (typeof model === "boolean") return toBoolean(answer) ?? answer;
  if (typeof model === "number") return toNumber(answer) ?? answer;
  if (isList(model)) return toList(answer);
  return /^\s*[[{]/.test(answer) ? (parseJson(answer) ?? answer) : answer;
}

export function toBoolean(answer: Value): boolean | undefined {
  const word = showValue(answer).trim().toLowerCase();
  if (["true", "t", "yes", "y", "on", "1"].includes(word)) return true;
  return ["false", "f", "no", "n", "off", "0"].includes(word) ? false : undefined;
}

function toNumber(answer: Value): number | undefined {
  const text = showValue(answer).trim();
  const isDecimal = /^[-+]?(\d+(\.\d*)?|\.\d+)(e[-+]?\d+)?$/i.test(text);
  return isDecimal && Number.isFinite(Number(text)) ? Number(text) : undefined;
}

function toChoice(answer: Value, { choices = [] }: Question): Outcome {
  const text = showValue(answer);
  const choice =
    choices.find(({ value }) => sameValue(value, answer)) ??
    choices.find(({ value }) => showValue(value) === text) ??
    choices.find(({ value }) => typeof value === "boolean" && value === toBoolean(answer));
  if (choice !== undefined) return { value: choice.value };
  const names = choices.map(({ value }) => showValue(value));
  return { problem: `cannot be ${JSON.stringify(text)}. ${suggest(text, names)}` };
}

/** Text is a JSON list, or else items between commas. */
function toList(answer: Value): readonly Value[] {
  if (isList(answer)) return answer;
  if (typeof answer !== "string") return answer === null ? [] : [answer];
  const parsed = parseJson(answer);
  if (isList(parsed)) return parsed;
  return answer
    .split(",")
    .map((item) => item.trim())
    .filter((item) => item !== "");
}

function parseJson(text: string): Value | undefined {
  try {
    return toValue(JSON.parse(text));
  } catch {
    return undefined;
  }
}
