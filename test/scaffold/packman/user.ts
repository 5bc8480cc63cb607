import { join } from "node:path";
import { expect } from "vitest";
import { tempDir } from "../../support/files.ts";
import { diecast, run } from "../../support/run.ts";

/** Someone at a fresh machine, in a folder that holds `files`. Git knows no name, and reaches no outside host. */
export function newUser(files: Record<string, string> = {}, extraEnv: Record<string, string> = {}) {
  const [cwd, home] = [tempDir(files), tempDir({ gitconfig: "[user]\nuseConfigOnly = true\n" })];
  const env = {
    DIECAST_HOME: join(home, "diecast"),
    GIT_CONFIG_GLOBAL: join(home, "gitconfig"),
    GIT_CONFIG_NOSYSTEM: "1",
    GIT_AUTHOR_NAME: undefined,
    GIT_AUTHOR_EMAIL: undefined,
    GIT_COMMITTER_NAME: undefined,
    GIT_COMMITTER_EMAIL: undefined,
    GIT_ALLOW_PROTOCOL: "file:http",
    GIT_ASKPASS: undefined,
    GOPROXY: "off",
    NO_PROXY: "127.0.0.1",
    no_proxy: "127.0.0.1",
    ...extraEnv,
  };
  return {
    home,
    path: (...parts: string[]) => join(cwd, ...parts),
    diecast: (...args: string[]) => diecast(args, { cwd, env }),
    pipe: (input: string, ...args: string[]) => diecast(args, { cwd, env, input }),
    git: async (...args: string[]) => (await run("git", args, { cwd, env })).stdout.trim(),
  };
}

export const succeeded = { code: 0, stderr: "" };
export const template = {
  "t/packman/main.sh": 'cp "$1" "$2"',
  "t/out": "{{{ .package_name }}} on {{{ .port }}}",
};
export const failed = (message: string) => ({ code: 1, stderr: expect.stringContaining(message) });
