import { tempDir } from "../../support/files.ts";
import { diecast } from "../../support/run.ts";
import { freshMachine } from "../projects.ts";

/** Someone at a machine of their own. Their commands give all that was printed. */
export function user(gitConfig = "") {
  const options = { cwd: tempDir(), env: freshMachine(gitConfig) };
  async function run(...args: string[]) {
    const { stdout, stderr, code } = await diecast(args, options);
    return `${stdout}${stderr}${code === 0 ? "" : `(exit ${code})`}`;
  }
  return { run, cwd: options.cwd };
}

export const catalogOf = (...templates: object[]) =>
  tempDir({ "diecast.catalog.json": JSON.stringify({ version: 1, templates }) });
