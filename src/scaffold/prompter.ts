import type { Answer } from "./answers/interview.ts";
import type { Question, Script, Value } from "./template.ts";

/** A person who can be asked. Each method throws if they cancel. */
export interface Prompter {
  /** A typed and checked answer. `problem` says what was wrong with the one given earlier. */
  ask(question: Question, problem?: string): Promise<Value>;
  /** The answer to change, or undefined to go on. */
  review(answers: readonly Answer[]): Promise<Answer | undefined>;
  /** Shows the scripts, and says whether to run them. Only hooks can be skipped. */
  consent(scripts: readonly Script[], kind: "hooks" | "required"): Promise<boolean>;
}
