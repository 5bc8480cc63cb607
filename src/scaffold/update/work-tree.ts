import { InputError } from "../../input/input-error.ts";
import { tryGit } from "../git/run-git.ts";
import type { Workspace } from "../workspace.ts";

/** With nothing uncommitted, `git diff` shows just what the update did, and git can take it back. */
export async function requireCleanTree(
  root: string,
  excused: readonly string[],
  { warn }: Workspace,
): Promise<void> {
  const args = [
    "status",
    "--porcelain",
    "--untracked-files=normal",
    "--",
    ".",
    ...excused.map((path) => `:(exclude,literal)${path}`),
  ];
  const { status, stdout, stderr } = await tryGit(args, { cwd: root, env: { LC_ALL: "C" } });
  if (status !== 0) {
    if (!stderr.includes("not a git repository")) throw new InputError(`git status failed: ${stderr}`);
    warn(`${root} is not in a git repository, so this update cannot be taken back.`);
    return;
  }
  const dirty = stdout.toString().split("\n").slice(0, -1);
  if (dirty.length === 0) return;
  const listed = [...dirty.slice(0, 10), ...(dirty.length > 10 ? [`and ${dirty.length - 10} more`] : [])];
  throw new InputError(
    `${root} has uncommitted changes. Commit or stash them first.\n  ${listed.join("\n  ")}`,
  );
}
