import { InputError } from "../input/input-error.ts";
import type { Prompter } from "./prompter.ts";
import type { Consent, Script } from "./template.ts";

export interface ConsentOptions {
  /** Runs the template's code without asking. */
  readonly trust?: boolean | undefined;
  /** False skips the hooks, with `trust` too. */
  readonly hooks?: boolean | undefined;
  /** Who is asked for consent and for answers. Without one, nothing is asked. */
  readonly prompter?: Prompter | undefined;
}

export interface ConsentLog extends Consent {
  /** Whether any of the template's code was allowed to run. */
  readonly granted: boolean;
  readonly skippedHooks: readonly Script[];
}

/** The template's code was not allowed to run. */
export class ConsentError extends InputError {
  override readonly name: string = "ConsentError";
}

export function createConsent({ trust, hooks, prompter }: ConsentOptions): ConsentLog {
  const decisions = new Map<string, boolean>();
  const key = ({ name, source }: Script): string => `${name}\0${source}`;

  async function decide(scripts: readonly Script[], kind: "hooks" | "required"): Promise<boolean> {
    const fresh = scripts.filter((script) => !decisions.has(key(script)));
    if (fresh.length > 0) {
      const allowed =
        kind === "hooks" && hooks === false ? false : trust || (await prompter?.consent(fresh, kind));
      if (allowed === undefined || (!allowed && kind === "required")) throw refusal(fresh, kind);
      for (const script of fresh) decisions.set(key(script), allowed);
      if (allowed) log.granted = true;
      else log.skippedHooks.push(...fresh);
    }
    return scripts.every((script) => decisions.get(key(script)));
  }

  const log = {
    granted: false,
    skippedHooks: [] as Script[],
    toHooks: (scripts: readonly Script[]): Promise<boolean> => decide(scripts, "hooks"),
    async require(scripts: readonly Script[]): Promise<void> {
      if (!(await decide(scripts, "required"))) throw refusal(scripts, "required");
    },
  };
  return log;
}

function refusal(scripts: readonly Script[], kind: "hooks" | "required"): ConsentError {
  const names = scripts.map(({ name }) => name).join(", ");
  return new ConsentError(
    kind === "hooks"
      ? `The template has hooks, which run as you: ${names}.\nPass --trust to run them, or --no-hooks to skip them.`
      : `The template renders by running code as you: ${names}.\nPass --trust to run it; --no-hooks cannot skip it.`,
  );
}
