import { InputError } from "../../input/input-error.ts";
import { ServiceError } from "../../runtime/schema/service-error.ts";
import { generate } from "../../scaffold/generate.ts";
import type { Prompter } from "../../scaffold/prompter.ts";
import type { Value } from "../../scaffold/template.ts";
import type { TemplateRequest, WrittenProject } from "../wire.ts";
import { areTrusted, type FormSetting, formAnswer, givenBeside, replayedBeside } from "./form.ts";
import { previewTemplate } from "./preview.ts";

/** Makes the project as `diecast new` does, with the form in the place of the terminal. */
export async function writeProject(request: TemplateRequest, setting: FormSetting): Promise<WrittenProject> {
  const { workspace, flags } = setting;
  // The template may name its own folder, and only rendering tells whether that is in the workspace.
  const preview = await previewTemplate(request, setting);
  const unanswered = preview.questions.find(({ problem }) => problem !== undefined);
  if (unanswered !== undefined) throw new InputError(`The answer "${unanswered.name}" ${unanswered.problem}`);
  const problem = preview.problem ?? preview.root_problem;
  if (problem !== undefined) throw new InputError(problem);
  if (preview.root === undefined) throw needsConsent(preview.needs_consent);

  const warnings: string[] = [];
  const generated = await generate({
    source: request.source,
    hooks: request.skip_hooks ? false : undefined,
    ...withoutUndefined(flags ?? {}),
    // What was previewed is in the cache, and is what the user agreed to.
    offline: true,
    ...(request.dir ? { dir: preview.root } : { outputDir: workspace }),
    answers: givenBeside(request, setting),
    replayed: replayedBeside(request, setting),
    prompter: formPrompter(request),
    warn: (message) => warnings.push(message),
  });
  setting.onWritten?.(generated);
  const files = generated.plan.entries.filter(({ kind }) => kind !== "folder").length;
  return { root: generated.root, files, skipped_hooks: generated.skippedHooks, warnings };
}

function withoutUndefined<Options extends object>(options: Options): Partial<Options> {
  return Object.fromEntries(
    Object.entries(options).filter(([, value]) => value !== undefined),
  ) as Partial<Options>;
}

function formPrompter(request: TemplateRequest): Prompter {
  return {
    async ask(question, problem): Promise<Value> {
      const outcome = formAnswer(question, request, problem);
      if ("value" in outcome) return outcome.value;
      throw new InputError(`The answer "${question.name}" ${outcome.problem}`);
    },
    review: async () => undefined,
    async consent(scripts): Promise<boolean> {
      if (areTrusted(scripts, request)) return true;
      throw needsConsent(scripts);
    },
  };
}

function needsConsent(scripts: readonly { name: string }[]): ServiceError {
  const names = scripts.map(({ name }) => name).join(", ");
  const advice = "Send the digests from a preview as trusted, or for hooks, skip_hooks.";
  return new ServiceError("FAILED_PRECONDITION", `The template would run code as you: ${names}. ${advice}`);
}
