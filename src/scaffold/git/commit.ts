import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../input/input-error.ts";
import { git, tryGit } from "./run-git.ts";

/** Commits all that is in `folder`, making it a repository first if it is none. Returns the branch. */
export async function commitAll(folder: string, message: string): Promise<string> {
  const options = { cwd: folder };
  if (!existsSync(join(folder, ".git"))) await git(["init", "--quiet"], options);
  const branch = await git(["branch", "--show-current"], options);
  if (branch === "") throw new InputError(`${folder} is on no branch. Start one with: git switch -c <name>`);

  await git(["add", "--all"], options);
  const hasChanges = (await tryGit(["diff", "--cached", "--quiet"], options)).status !== 0;
  if (hasChanges)
    await git(["commit", "--quiet", "--message", message], {
      ...options,
      env: await missingIdentity(folder),
    });
  return branch;
}

/** A fresh machine or a CI runner has no name set, and git would refuse to commit. */
async function missingIdentity(cwd: string): Promise<Record<string, string>> {
  const env: Record<string, string> = {};
  for (const role of ["AUTHOR", "COMMITTER"]) {
    if ((await tryGit(["var", `GIT_${role}_IDENT`], { cwd })).status === 0) continue;
    env[`GIT_${role}_NAME`] = "Diecast";
    env[`GIT_${role}_EMAIL`] = "diecast@localhost";
  }
  return env;
}
