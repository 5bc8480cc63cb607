import { dirname } from "node:path";
import { InputError } from "../../input/input-error.ts";
import { runInterview } from "../../scaffold/answers/interview.ts";
import { ConsentError, createConsent } from "../../scaffold/consent.ts";
import { requireFormat } from "../../scaffold/formats/formats.ts";
import { requireEmpty, rootOf } from "../../scaffold/generate.ts";
import { openTemplate } from "../../scaffold/open-template.ts";
import type { Prompter } from "../../scaffold/prompter.ts";
import { type FetchedSource, fetchSource } from "../../scaffold/sources/fetch-source.ts";
import type { Destination, Plan, Question, Value } from "../../scaffold/template.ts";
import { type Workspace, withWorkspace } from "../../scaffold/workspace.ts";
import { checkPlan } from "../../scaffold/write/check-plan.ts";
import type { TemplatePreview, TemplateRequest } from "../wire.ts";
import { insideWorkspace } from "../workspace-path.ts";
import {
  areTrusted,
  describeScript,
  type FormSetting,
  formAnswer,
  formQuestion,
  givenBeside,
  replayedBeside,
  standIn,
} from "./form.ts";
import { previewFiles } from "./preview-files.ts";

/** A template's form and files for the answers so far. It keeps nothing between calls, and runs no hook. */
export function previewTemplate(request: TemplateRequest, setting: FormSetting): Promise<TemplatePreview> {
  const preview: TemplatePreview = { questions: [], files: [], hooks: [], needs_consent: [], warnings: [] };
  return withWorkspace(
    (message) => preview.warnings.push(message),
    async (workspace) => {
      const source = await fetchCached(request, setting, workspace);
      const isTrusted = setting.flags?.trust || source.builtIn;
      const asker: Pick<Prompter, "consent"> = {
        async consent(scripts): Promise<boolean> {
          if (!areTrusted(scripts, request)) preview.needs_consent = scripts.map(describeScript);
          return preview.needs_consent.length === 0;
        },
      };
      const consent = createConsent({ trust: isTrusted, hooks: false, prompter: asker as Prompter });
      preview.format = requireFormat(source.folder, source.name).name;
      let isOpen = false;
      try {
        const { template } = await openTemplate(source, setting.flags ?? {}, workspace, consent);
        isOpen = true;
        preview.description = template.description;
        const destination = destinationOf(request, setting, preview);
        const render = await interview(template, destination, { request, setting, preview });
        if (preview.questions.every(({ problem }) => problem === undefined)) {
          const plan = checkPlan(await render(), { keepGit: setting.flags?.keepGit, warn: workspace.warn });
          preview.files = previewFiles(plan, request.file);
          placeProject(plan, destination, setting, preview);
        }
      } catch (error) {
        // A template that cannot even be read has no form to show the problem in.
        if (!(error instanceof InputError)) throw error;
        if (!(error instanceof ConsentError)) {
          if (!isOpen) throw error;
          preview.problem = error.message;
        }
      }
      const isSettled = isTrusted || setting.flags?.hooks === false;
      return { ...preview, hooks: isSettled ? [] : consent.skippedHooks.map(describeScript) };
    },
  );
}

/** A keystroke must not wait for the network. */
async function fetchCached(
  request: TemplateRequest,
  { flags }: FormSetting,
  workspace: Workspace,
): Promise<FetchedSource> {
  const options = { source: request.source, ...flags };
  if (request.refresh) return fetchSource(options, workspace);
  return fetchSource({ ...options, offline: true }, workspace).catch(() => fetchSource(options, workspace));
}

function destinationOf(
  { dir }: TemplateRequest,
  { workspace }: FormSetting,
  preview: TemplatePreview,
): Destination {
  try {
    const root = dir ? insideWorkspace(workspace, dir) : undefined;
    return { parent: root === undefined ? workspace : dirname(root), root };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    preview.root_problem = error.message;
    return { parent: workspace, root: undefined };
  }
}

function placeProject(
  plan: Plan,
  destination: Destination,
  setting: FormSetting,
  preview: TemplatePreview,
): void {
  if (preview.root_problem !== undefined) return;
  try {
    preview.root = insideWorkspace(setting.workspace, rootOf(destination, plan));
    if (!setting.flags?.overwrite) requireEmpty(preview.root);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    preview.root_problem = error.message.replace(/, or pass --overwrite.*/, ".");
  }
}

/** Asks every question, and notes each in the preview as it comes, so that a failure leaves those before it. */
async function interview(
  template: Parameters<typeof runInterview>[0],
  destination: Destination,
  { request, setting, preview }: { request: TemplateRequest; setting: FormSetting; preview: TemplatePreview },
): Promise<() => Promise<Plan>> {
  const problems = new Map<string, string>();
  async function fallback(question: Question, problem?: string): Promise<Value> {
    const outcome = formAnswer(question, request, problem);
    if ("value" in outcome) return outcome.value;
    problems.set(question.name, outcome.problem);
    return standIn(question);
  }
  const noting: typeof template = {
    interview: (asking) =>
      template.interview({
        ...asking,
        async ask(question): Promise<Value> {
          const value = await asking.ask(question);
          if (!question.hidden)
            preview.questions.push(formQuestion(question, value, problems.get(question.name)));
          return value;
        },
      }),
  };
  const sources = {
    given: givenBeside(request, setting),
    recorded: replayedBeside(request, setting),
    fallback,
  };
  const { render, stray } = await runInterview(noting, destination, sources);
  if (stray !== undefined) preview.warnings.push(stray);
  return render;
}
