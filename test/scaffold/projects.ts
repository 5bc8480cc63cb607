/** Tiny templates, repositories and projects, on a machine of their own. */
import { execFileSync } from "node:child_process";
import {
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  readlinkSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { dirname, join } from "node:path";
import { toValue } from "../../src/scaffold/answers/values.ts";
import { type GenerateOptions, generate } from "../../src/scaffold/generate.ts";
import { type UpdateOptions, update } from "../../src/scaffold/update/update.ts";
import { tempDir } from "../support/files.ts";

export type Files = Record<string, string | Uint8Array>;

/** The variables of a user with no settings, no cache, and a git that can reach only this machine. */
export function freshMachine(gitConfig = "") {
  const home = tempDir({
    gitconfig: `[user]\nname = Test\nemail = test@example.com\n[init]\ndefaultBranch = main\n[protocol "https"]\nallow = never\n[protocol "ssh"]\nallow = never\n${gitConfig}`,
  });
  return {
    HOME: home,
    DIECAST_HOME: join(home, "diecast"),
    GIT_CONFIG_GLOBAL: join(home, "gitconfig"),
    GIT_CONFIG_NOSYSTEM: "1",
  };
}
Object.assign(process.env, freshMachine());

export const git = (cwd: string, ...args: string[]) =>
  execFileSync("git", args, { cwd, encoding: "utf8" }).trim();

/** Writes files into a folder. Null removes one. */
export function edit(dir: string, files: Record<string, string | Uint8Array | null>) {
  for (const [path, content] of Object.entries(files)) {
    if (content === null) rmSync(join(dir, path), { recursive: true });
    else {
      mkdirSync(dirname(join(dir, path)), { recursive: true });
      writeFileSync(join(dir, path), content);
    }
  }
  return dir;
}

export function commit(dir: string, files: Parameters<typeof edit>[1] = {}) {
  git(edit(dir, files), "init", "--quiet");
  git(dir, "add", "--all");
  git(dir, "commit", "--quiet", "--allow-empty", "--message", "Change");
  return dir;
}

/** A template in Diecast's format. */
export const template = (files: Files, manifest: object = {}) =>
  tempDir({ "diecast.template.json": JSON.stringify(manifest), ...files });

/** A Cookiecutter template, whose project folder is `app`. Paths under `hooks/` stay outside that folder. */
export const cookiecutter = (files: Files, variables: object = {}) =>
  tempDir({ "cookiecutter.json": JSON.stringify({ slug: "app", ...variables }), ...inProject(files) });

export const inProject = <Content>(files: Record<string, Content>) =>
  Object.fromEntries(
    Object.entries(files).map(([path, content]) => [
      path.startsWith("hooks/") ? path : `{{cookiecutter.slug}}/${path}`,
      content,
    ]),
  );

type Options<All> = Partial<Omit<All, "answers">> & { answers?: object };
const given = (answers = {}) =>
  Object.entries(answers).map(([name, value]) => [name, toValue(value)] as const);

/** Generates a project, and returns its root. */
export async function make(source: string, options: Options<GenerateOptions> = {}) {
  const dir = options.outputDir ? undefined : join(tempDir(), "app");
  return (await generate({ source, dir, ...options, answers: given(options.answers) })).root;
}

/** Updates a project, and returns what happened to each path. */
export async function refresh(dir: string, options: Options<UpdateOptions> = {}) {
  const { changes } = await update({ dir, ...options, answers: given(options.answers) });
  return Object.fromEntries(changes.map(({ path, action }) => [path, action]));
}

export const read = (dir: string, path: string) => readFileSync(join(dir, path), "utf8");
export const modeOf = (dir: string, path: string) => lstatSync(join(dir, path)).mode & 0o777;

/** Every file's bytes, link's target and empty folder, but for the names in `except`. */
export function tree(dir: string, except = [".diecast", ".git"], below = ""): Record<string, string> {
  const entries = readdirSync(join(dir, below), { withFileTypes: true }).filter(
    ({ name }) => !except.includes(name),
  );
  if (entries.length === 0 && below !== "") return { [below]: "" };
  return Object.fromEntries(
    entries.flatMap((entry) => {
      const path = below + entry.name;
      if (entry.isDirectory()) return Object.entries(tree(dir, except, `${path}/`));
      const location = join(dir, path);
      return [
        [path, entry.isSymbolicLink() ? `-> ${readlinkSync(location)}` : readFileSync(location, "latin1")],
      ];
    }),
  );
}
