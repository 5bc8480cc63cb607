import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { filesIn, projectRoot, tempDir } from "../support/files.ts";
import { diecast, must, type RunOptions } from "../support/run.ts";

export const fixture = (name: string) => join(projectRoot, "test/factory/protos", name);

/** A user who has no git settings of their own. */
export const env = {
  GIT_CONFIG_GLOBAL: "/dev/null",
  GIT_AUTHOR_NAME: "Ann",
  GIT_AUTHOR_EMAIL: "ann@example.com",
  GIT_COMMITTER_NAME: "Ann",
  GIT_COMMITTER_EMAIL: "ann@example.com",
};

/** `must`, as that user. */
export const succeed = (command: string, args: string[], options: RunOptions = {}) =>
  must(command, args, { ...options, env: { ...env, ...options.env } });

/** `diecast new`, outside the checkout. */
export async function newRepository(source: string, ...flags: string[]) {
  const root = join(tempDir(), "repository");
  const { code, stdout, stderr } = await diecast(["new", source, root, ...flags], { env });
  expect(code, stderr).toBe(0);
  return { ...repositoryAt(root), stdout };
}

export function repositoryAt(root: string) {
  const read = (path: string) => readFileSync(join(root, path), "utf8");
  const write = (path: string, content: string | Uint8Array) => writeFileSync(join(root, path), content);
  const git = (...args: string[]) => succeed("git", args, { cwd: root });
  return {
    root,
    read,
    write,
    git,
    edit(path: string, from: string | RegExp, to: string) {
      expect(read(path)).toMatch(from);
      write(path, read(path).replace(from, to));
    },
    commit: () => git("add", "--all").then(() => git("commit", "--quiet", "--message", "Edit")),
    npm: (...args: string[]) => succeed("npm", args, { cwd: root }),
    update: (...flags: string[]) => diecast(["update", ...flags], { cwd: root, env }),
  };
}

/** Every byte outside `.git`, by path. */
export const bytesIn = (root: string) => filesIn(root, "latin1", [".git"]);
