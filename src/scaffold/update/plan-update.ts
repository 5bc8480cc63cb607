import { InputError } from "../../input/input-error.ts";
import { leavesFor, leavesOf } from "../answers/given.ts";
import type { Answer } from "../answers/interview.ts";
import { holdsStandIn, secretsOf, withholdSecrets } from "../answers/secrets.ts";
import { type Base, baseOf, isUnchanged, linesOf } from "../record/base.ts";
import type { ProjectRecord } from "../record/record.ts";
import type { Workspace } from "../workspace.ts";
import { findVolatile, type Volatile } from "./find-volatile.ts";
import type { Change } from "./merge-file.ts";
import { mergeProject } from "./merge-project.ts";
import { type Rendering, renderAside } from "./render-aside.ts";
import { isSkipped } from "./skip-patterns.ts";

export interface PlannedUpdate {
  readonly changes: readonly Change[];
  readonly answers: readonly Answer[];
  /** The base for the update after this one. */
  readonly base: Base;
  /** Files that hooks make were left alone, because the hooks did not run. */
  readonly isPartial: boolean;
}

/** Renders the template as it is now, and merges that with the project, in memory. */
export async function planUpdate(
  record: ProjectRecord,
  rendering: Rendering,
  workspace: Workspace,
): Promise<PlannedUpdate> {
  const rendered = await renderAside(rendering, workspace);
  const { answers } = rendered;
  const secrets = secretsOf(answers, "given");
  const frozen = new Set(rendering.consent.skippedHooks.length > 0 ? record.base.hooked : []);
  const isLeftAlone = (path: string): boolean => frozen.has(path) || isSkipped(record.skip, path);
  const merge = { root: rendering.root, base: record.base.files, secrets, isLeftAlone };

  // The second rendering runs the hooks again, so it waits until there is a difference to explain.
  let theirs: Volatile = { files: rendered.files, shapes: new Map(), wholes: new Set() };
  let changes = await mergeProject({ ...merge, theirs }, workspace.tempFolder());
  if (changes.length > 0) {
    theirs = await findVolatile(rendered, rendering, [...record.base.files.keys()], workspace);
    changes = await mergeProject({ ...merge, theirs }, workspace.tempFolder());
  }

  const suspect = changes.find((change) => addsVolatile(change, theirs));
  if (suspect !== undefined && answers.some(({ value }) => holdsStandIn(value))) {
    const given = [...rendering.given, ...(await askSecrets(rendering, suspect.path))];
    return planUpdate(record, { ...rendering, given, recorded: withholdSecrets(answers) }, workspace);
  }

  const files = baseOf(theirs.files, secrets, theirs.shapes);
  for (const [path, file] of theirs.files) {
    const earlier = record.base.files.get(path);
    // The earlier entry knows its masks even when there was no second rendering to find them.
    const stands =
      earlier && (theirs.wholes.has(path) || (changes.length === 0 && isUnchanged(earlier, file)));
    if (stands) files.set(path, { ...earlier, executable: files.get(path)?.executable });
  }
  for (const path of frozen) {
    const earlier = record.base.files.get(path);
    if (earlier === undefined) files.delete(path);
    else files.set(path, earlier);
  }
  return {
    changes,
    answers,
    base: { files, hooked: [...frozen, ...rendered.hooked] },
    isPartial: frozen.size > 0,
  };
}

/** Whether a change brings in something that differs with every run, and so may stem from a stand-in. */
function addsVolatile({ path, result }: Change, { files, shapes, wholes }: Volatile): boolean {
  const file = files.get(path);
  if (result === undefined || file === undefined) return false;
  if (wholes.has(path) || holdsStandIn(path)) return true;
  const written = new Set(linesOf(result));
  return (linesOf(file) ?? []).some(
    (line, index) => written.has(line) && (shapes.get(path)?.has(index) || holdsStandIn(line)),
  );
}

async function askSecrets(
  { recorded, given, prompter }: Rendering,
  path: string,
): Promise<[string, string][]> {
  const names = [...recorded.withheld]
    .filter(([name, kind]) => kind === "given" && leavesFor(name, leavesOf(given)).length === 0)
    .map(([name]) => name);
  if (prompter === undefined || names.length === 0) {
    throw new InputError(
      `Updating ${path} needs secrets, which are not recorded. Give them with --answers or --set: ${names.join(", ")}.`,
    );
  }
  const secrets: [string, string][] = [];
  for (const name of names) {
    const help = `Needed for ${path}. Secrets are not recorded.`;
    secrets.push([name, String(await prompter.ask({ name, help, type: "text", secret: true }))]);
  }
  return secrets;
}
