/** One pass through a template's questions. */
import { InputError } from "../../input/input-error.ts";
import { suggest } from "../../input/suggest.ts";
import type { Destination, Question, Renderer, Template, Value } from "../template.ts";
import { assemble, type Given, type Leaf, leavesFor, leavesOf } from "./given.ts";
import { holdsStandIn } from "./secrets.ts";
import { type Outcome, overlay, typedAnswer } from "./typed-answer.ts";

/** Where answers come from, the strongest first. */
export interface AnswerSources {
  /** Changed in a review. These have been checked. */
  readonly revised?: ReadonlyMap<string, Value>;
  readonly given: Given;
  /** From the project's record. The template may have changed since, so they are checked again. */
  readonly recorded?: ReadonlyMap<string, Value> | undefined;
  /** Answers a question that nothing else did, or whose answer has a problem. */
  fallback(question: Question, problem?: string): Promise<Value>;
}

export interface Answer {
  readonly question: Question;
  readonly value: Value;
}

export interface Answered {
  /** In the order asked. A hidden question is here only if someone answered it. */
  readonly answers: readonly Answer[];
  readonly render: Renderer;
  /** What to say if an answer was given that no question took. */
  readonly stray: string | undefined;
}

export async function runInterview(
  template: Template,
  destination: Destination,
  sources: AnswerSources,
): Promise<Answered> {
  const leaves = leavesOf(sources.given);
  const unused = new Set(leaves);
  const names: string[] = [];
  const answers: Answer[] = [];

  const take = (name: string): Leaf[] => {
    names.push(name);
    const taken = leavesFor(name, leaves);
    for (const leaf of taken) unused.delete(leaf);
    return taken;
  };

  const render = await template.interview({
    destination,
    skip: take,
    async ask(question): Promise<Value> {
      const outcome = await knownAnswer(question, take(question.name), sources);
      if (outcome === undefined && question.hidden) return question.default ?? null;
      const value =
        outcome !== undefined && "value" in outcome
          ? outcome.value
          : await sources.fallback(question, outcome?.problem);
      answers.push({ question, value });
      return value;
    },
    rest(): ReadonlyMap<string, Value> {
      const rest = new Map([...(sources.recorded ?? [])].filter(([name]) => !names.includes(name)));
      for (const { name, value } of unused) rest.set(name, value);
      unused.clear();
      for (const [name, value] of rest) {
        const type = typeof value === "string" ? "text" : "json";
        answers.push({ question: { name, type, hidden: true }, value });
      }
      return rest;
    },
  });

  const [left] = unused;
  const stray = left && `The template has no question "${left.name}". ${suggest(left.name, names)}`;
  return { answers, render, stray };
}

async function knownAnswer(
  question: Question,
  leaves: readonly Leaf[],
  { revised, recorded }: AnswerSources,
): Promise<Outcome | undefined> {
  const revision = revised?.get(question.name);
  if (revision !== undefined) return typedAnswer(question, revision);

  const earlier = recorded?.get(question.name);
  if (leaves.length === 0 && earlier === undefined) return undefined;
  const complete = (value: Value, base = question.default): Value =>
    question.type === "json" ? overlay(base, value) : value;
  const standing = earlier === undefined ? undefined : complete(earlier);
  if (leaves.length === 0 && standing !== undefined) {
    // No check could pass on a stand-in for a secret.
    return typedAnswer(holdsStandIn(standing) ? { ...question, check: undefined } : question, standing);
  }

  const given = assemble(question.name, leaves);
  return typedAnswer(question, complete(question.expand ? await question.expand(given) : given, standing));
}

/** The fallback when nobody can be asked. */
export async function takeDefault(question: Question, problem?: string): Promise<Value> {
  const { name, default: value } = question;
  const fault = problem ?? (value === undefined ? "has no default" : question.check?.(value));
  if (fault === undefined) return value ?? null;
  const stop = /[.?…]$/.test(fault) ? "" : ".";
  throw new InputError(`The answer "${name}" ${fault}${stop} Give one with --set ${name}=<value>.`);
}
