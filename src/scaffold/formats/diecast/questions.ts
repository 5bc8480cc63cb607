import { typedAnswer } from "../../answers/typed-answer.ts";
import { toValue } from "../../answers/values.ts";
import { fromJson, isTrue } from "../../languages/go-template/values.ts";
import type { Choice, Interview, Question, QuestionType, Value } from "../../template.ts";
import { defaultPackageName } from "../packman/conventions.ts";
import { compileChecks } from "./checks.ts";
import type { Compiled, Data, Language } from "./language.ts";
import type { Place } from "./manifest.ts";
import type { QuestionSpec } from "./manifest-schema.ts";

/** One pass through the questions. It fills `data` and `answers` as it goes. */
interface Asking {
  readonly interview: Interview;
  readonly data: Data;
  /** By dotted name. */
  readonly answers: Map<string, Value>;
}

/** Asks a question or a group, and puts the answer in `group`, which is `data` or a map in it. */
type Ask = (asking: Asking, group: Data) => Promise<void>;

interface Compiling {
  readonly language: Language;
  readonly place: Place;
  /** The keys of the groups above, and then the question's own. */
  readonly keys: readonly string[];
}

export function compileQuestions(
  specs: Record<string, QuestionSpec>,
  { language, place, keys }: Compiling,
): Ask {
  const steps = Object.entries(specs).map(([key, spec]): Ask => {
    const inner = { language, place: place.at("questions", key), keys: [...keys, key] };
    const applies = language.expression(spec.when ?? "true", inner.place.at("when"));
    const ask =
      spec.questions === undefined ? compileQuestion(key, spec, inner) : compileGroup(key, spec, inner);
    return async (asking, group) => {
      if (isTrue(applies(asking.data))) return ask(asking, group);
      asking.interview.skip(inner.keys.join("."));
      group.set(key, null);
    };
  });
  return async (asking, group) => {
    for (const step of steps) await step(asking, group);
  };
}

function compileGroup(key: string, spec: QuestionSpec, compiling: Compiling): Ask {
  const stray = Object.keys(spec).find((name) => name !== "questions" && name !== "when");
  if (stray !== undefined) throw compiling.place.at(stray).error('a group has only "questions" and "when".');
  const askMembers = compileQuestions(spec.questions ?? {}, compiling);
  return (asking, group) => {
    const members: Data = new Map();
    group.set(key, members);
    return askMembers(asking, members);
  };
}

function compileQuestion(key: string, spec: QuestionSpec, compiling: Compiling): Ask {
  const { language, place, keys } = compiling;
  const { label, help, secret, type = impliedType(spec) } = spec;
  const choices = spec.choices?.map(
    (choice): Choice => (typeof choice === "object" ? choice : { value: choice }),
  );
  if ((type === "choice" || type === "choices") !== (choices !== undefined)) {
    throw place
      .at("type")
      .error('the types "choice" and "choices", and no others, have a list of "choices".');
  }
  const question: Question = { name: keys.join("."), type, label, help, secret, choices };
  const defaultFor = compileDefault(spec.default, question, compiling);
  const findProblem = compileChecks(spec, place, language);

  return async ({ interview, data, answers }, group) => {
    // Only defaults see the folder's name. They are recorded, so a clone with another name updates the same.
    const offered = defaultFor(
      new Map([["package_name", defaultPackageName(interview.destination)], ...data]),
    );
    const check = (answer: Value): string | undefined => {
      group.set(key, fromJson(answer, "int"));
      return findProblem(answer, data);
    };
    const answer = await interview.ask({ ...question, default: offered, check });
    group.set(key, fromJson(answer, "int"));
    answers.set(question.name, answer);
  };
}

function impliedType({ choices, default: offered }: QuestionSpec): QuestionType {
  if (choices !== undefined) return Array.isArray(offered) ? "choices" : "choice";
  if (typeof offered === "boolean") return "boolean";
  if (typeof offered === "number") return Number.isInteger(offered) ? "integer" : "number";
  if (Array.isArray(offered)) return "list";
  return typeof offered === "object" && offered !== null ? "json" : "text";
}

function compileDefault(
  written: unknown,
  question: Question,
  { language, place }: Compiling,
): Compiled<Value | undefined> {
  function typed(value: Value): Value {
    const outcome = typedAnswer(question, value);
    if ("value" in outcome) return outcome.value;
    throw place.at("default").error(`this ${outcome.problem.replace(/[^.?…]$/, "$&.")}`);
  }
  if (typeof written === "string" && written.includes("{{{")) {
    const render = language.text(written, place.at("default"));
    return (data) => typed(render(data));
  }
  const value = written === undefined ? undefined : typed(toValue(written));
  return () => value;
}
