/** Hooks run in the project's real folder, because what they make there (a virtualenv) may hold its path. */
import { existsSync, readdirSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { InputError } from "../../input/input-error.ts";
import { git } from "../git/run-git.ts";
import { isRecordPath, pathProblem } from "../paths.ts";
import { runScript, scriptCommand } from "../run-script.ts";
import type { Plan, Script } from "../template.ts";
import type { Workspace } from "../workspace.ts";
import type { Journal } from "./journal.ts";
import { bytesOf, readProjectFile } from "./project-file.ts";
import { type Output, type OutputFile, plannedFiles } from "./write-plan.ts";

export async function writeWithHooks(plan: Plan, journal: Journal, workspace: Workspace): Promise<Output> {
  const { root } = journal;
  // What was in the folder before is the user's, and an update must never take it for the template's.
  const usersOwn = new Set(readdirSync(root).length === 0 ? [] : await listFiles(root, workspace, []));
  journal.backUp();
  await runHooks(plan.before ?? [], root, workspace);
  journal.write(plan.entries);
  await runHooks(plan.after ?? [], root, workspace);

  const planned = plannedFiles(plan);
  const found = await listFiles(root, workspace, ["--exclude-per-directory=.gitignore"]);
  const files = new Map<string, OutputFile>();
  const hooked: string[] = [];
  for (const path of new Set([...planned.keys(), ...found.filter((path) => !usersOwn.has(path))])) {
    const [before, after] = [planned.get(path), readProjectFile(root, path)];
    const isFile = after !== undefined && after !== "blocked";
    if (isFile) files.set(path, before?.kind === after.kind ? { ...before, ...after } : after);
    if (!isFile || before === undefined || !bytesOf(before).equals(bytesOf(after))) hooked.push(path);
  }
  return { files, hooked };
}

async function runHooks(hooks: readonly Script[], root: string, { tempFolder }: Workspace): Promise<void> {
  for (const { name, source, env } of hooks) {
    const path = join(tempFolder(), basename(name));
    writeFileSync(path, source, { mode: 0o700 });
    await runScript({ name, command: scriptCommand(path, source), cwd: root, env });
    if (!existsSync(root)) throw new InputError(`${name} moved or removed the project's folder, ${root}.`);
  }
}

/** What hooks install is no part of a template's output, whether or not a `.gitignore` says so. */
const installed = ["node_modules/", "__pycache__/", ".venv/"];

/** The files under `root`, as git sees them. A repository of our own makes the project's irrelevant. */
async function listFiles(root: string, workspace: Workspace, flags: readonly string[]): Promise<string[]> {
  const env = { GIT_DIR: workspace.tempFolder(), GIT_WORK_TREE: root };
  const excludes = installed.map((pattern) => `--exclude=${pattern}`);
  try {
    await git(["init", "--quiet", "--template="], { cwd: root, env });
    const listing = await git(["ls-files", "-z", "--others", ...excludes, ...flags], { cwd: root, env });
    return listing
      .split("\0")
      .filter((path) => /[^/]$/.test(path) && !isRecordPath(path) && !pathProblem(path));
  } catch (error) {
    workspace.warn(`Updates will not know of files that hooks add. ${(error as Error).message}`);
    return [];
  }
}
