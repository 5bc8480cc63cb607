/** Gives one template and the same answers to Diecast and to the real Cookiecutter. */
import { chmodSync, lstatSync, readdirSync, readFileSync, rmSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { InputError } from "../../../src/input/input-error.ts";
import type { GenerateOptions } from "../../../src/scaffold/generate.ts";
import { tempDir } from "../../support/files.ts";
import { run } from "../../support/run.ts";
import { makeProject } from "../formats/project.ts";

// The developer's own .cookiecutterrc must not count, nor their replay folder grow.
process.env.HOME = tempDir();
delete process.env.COOKIECUTTER_CONFIG;

export interface Case {
  /** Those of cookiecutter.json after `slug`, or else its whole text. */
  variables?: object | string;
  /** In the project's folder. */
  files?: Record<string, string | Uint8Array>;
  /** Beside cookiecutter.json. */
  beside?: Record<string, string>;
  /** By path in the project's folder. */
  modes?: Record<string, number>;
  links?: Record<string, string>;
  answers?: object;
  /** The text of .cookiecutterrc. */
  config?: string;
  directory?: string;
  hooks?: false;
}

const now = new Date("2024-01-31T23:04:05.678Z");
const project = "{{cookiecutter.slug}}";

export function writeTemplate({ variables = {}, files = {}, beside, modes = {}, links = {} }: Case) {
  const manifest = typeof variables === "string" ? variables : JSON.stringify({ slug: "app", ...variables });
  const inProject = Object.entries(files).map(([path, content]) => [`${project}/${path}`, content]);
  const folder = tempDir({ "cookiecutter.json": manifest, ...Object.fromEntries(inProject), ...beside });
  for (const [path, mode] of Object.entries(modes)) chmodSync(join(folder, project, path), mode);
  for (const [path, target] of Object.entries(links)) symlinkSync(target, join(folder, project, path));
  return folder;
}

/** Makes a project with Diecast alone, and returns its root. */
export const make = (given: Case, options: Partial<GenerateOptions> = {}) =>
  makeProject(writeTemplate(given), given.answers, { trust: true, ...options });

/** The mode and bytes of everything below `folder`. */
function snapshot(folder: string) {
  const paths = readdirSync(folder, { recursive: true, encoding: "utf8" });
  return Object.fromEntries(
    paths
      .filter((path) => !path.includes(".diecast"))
      .map((path) => {
        const stats = lstatSync(join(folder, path));
        const content = stats.isFile() ? readFileSync(join(folder, path), "latin1") : "";
        return [path, `${stats.mode.toString(8)} ${content}`];
      }),
  );
}

/** For each call of Python's `cookiecutter()`, its error or null. One process makes them all. */
export async function callCookiecutter(calls: object[]): Promise<(string | null)[]> {
  const script = fileURLToPath(new URL("reference.py", import.meta.url));
  const { stdout, stderr, code } = await run("python3", ["-B", script, now.toISOString()], {
    input: JSON.stringify(calls),
  });
  if (code !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}

/** Runs Cookiecutter on all the cases. The function returned runs Diecast on one, in the same place. */
export async function prepare(cases: Case[]) {
  const calls = cases.map((given) => ({
    template: writeTemplate(given),
    output_dir: tempDir(),
    no_input: true,
    extra_context: given.answers,
    directory: given.directory,
    accept_hooks: given.hooks,
    config_file: given.config && join(tempDir({ config: given.config }), "config"),
  }));
  const failures = await callCookiecutter(calls);

  return async (given: Case) => {
    const index = cases.indexOf(given);
    const { template, output_dir: outputDir, config_file } = calls[index];
    const theirs = failures[index] ? "refused" : snapshot(outputDir);
    rmSync(outputDir, { recursive: true });

    process.env.COOKIECUTTER_CONFIG = config_file ?? "";
    const { answers, directory, hooks } = given;
    try {
      await makeProject(template, answers, { outputDir, directory, hooks, now, trust: true });
      return { theirs, ours: snapshot(outputDir), why: failures[index] };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return { theirs, ours: "refused", why: error.message };
    }
  };
}
