/** The question that a variable of `cookiecutter.json` stands for. */
import { isList } from "../../answers/values.ts";
import { str } from "../../languages/jinja/python/repr.ts";
import { Dict, type Value } from "../../languages/jinja/python/values.ts";
import type { Value as Answer, Question } from "../../template.ts";
import { toAnswer } from "./convert.ts";

/** `prompt` is the variable's entry in `__prompts__`: a label, or labels for a choice and its options. */
export function toQuestion(name: string, value: Value, prompt: Value | undefined): Question {
  const labelOf = (key: string): string | undefined =>
    toLabel(prompt instanceof Dict ? prompt.get(key) : undefined);
  const hidden = name.startsWith("_");
  const question = {
    name,
    hidden,
    label: toLabel(prompt) ?? labelOf("__prompt__"),
    default: toAnswer(value),
  };
  if (typeof value === "boolean") return { ...question, type: "boolean" };
  if (typeof value === "string" || value === null) return { ...question, type: "text", loose: true };
  if (!Array.isArray(value) || hidden || value.length === 0) return { ...question, type: "json" };
  const choices = value.map((option) => ({ value: toAnswer(option), label: labelOf(str(option)) }));
  return { ...question, type: "choice", choices, default: choices[0]?.value };
}

const style =
  "(?:bold|dim|italic|underline|not|on|(?:bright_)?(?:black|red|green|yellow|blue|magenta|cyan|white))";
/** Cookiecutter's prompts may be styled, as in `[bold red]this[/]`. */
const styleTag = new RegExp(`\\[(?:/|/?${style}(?: ${style})*)\\]`, "g");

function toLabel(prompt: Value | undefined): string | undefined {
  return typeof prompt === "string" && prompt !== "" ? prompt.replace(styleTag, "").trim() : undefined;
}

/** Cookiecutter makes a choice of a list that it is given, and takes the first option. */
export function fitted(given: Answer, { type, choices, hidden }: Question): Answer {
  const takesLists = hidden || type === "json" || choices?.some(({ value }) => isList(value));
  return isList(given) && !takesLists ? (given[0] ?? given) : given;
}
