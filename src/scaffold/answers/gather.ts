import { InputError } from "../../input/input-error.ts";
import type { Prompter } from "../prompter.ts";
import type { Destination, Question, Template, Value } from "../template.ts";
import { type Answered, type AnswerSources, runInterview, takeDefault } from "./interview.ts";
import { sameValue } from "./values.ts";

export interface Gathering extends Pick<AnswerSources, "given" | "recorded"> {
  readonly destination: Destination;
  /** Without one, what is not given takes its default. */
  readonly prompter?: Prompter | undefined;
  /** Questions that take their defaults without being asked. */
  readonly defaults?: readonly string[];
  warn(message: string): void;
}

/** Gets every answer. If a person was asked anything, they review the whole before it counts. */
export async function gatherAnswers(template: Template, gathering: Gathering): Promise<Answered> {
  const { destination, prompter, recorded } = gathering;
  const revised = new Map<string, Value>();
  // An accepted default is not pinned, so a slug still follows a name that is changed in the review.
  const accepted = new Set(gathering.defaults);
  let wasAsked = false;

  async function askPerson(question: Question, problem?: string): Promise<Value> {
    if (prompter === undefined) return takeDefault(question, problem);
    const { name, default: offered } = question;
    const isSound = problem === undefined && offered !== undefined && question.check?.(offered) === undefined;
    if (accepted.has(name) && isSound) return offered;

    wasAsked = true;
    const value = await prompter.ask(question, problem);
    if (isSound && sameValue(value, offered)) accepted.add(name);
    else revised.set(name, value);
    return value;
  }

  const sources = { given: [...gathering.given], recorded, revised, fallback: askPerson };
  for (;;) {
    const answered = await runInterview(template, destination, sources);
    if (prompter === undefined || !wasAsked) {
      if (answered.stray !== undefined) throw new InputError(answered.stray);
      return answered;
    }
    // Refusing now would throw away all that was typed, and the review can put it right.
    if (answered.stray !== undefined) gathering.warn(answered.stray);
    const change = await prompter.review(answered.answers.filter(({ question }) => !question.hidden));
    if (change === undefined) return answered;
    revised.set(change.question.name, await prompter.ask({ ...change.question, default: change.value }));
  }
}
