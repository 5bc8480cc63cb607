import { fileURLToPath } from "node:url";
import { createJinja } from "../../../src/scaffold/languages/jinja/environment.ts";
import { doExtension, loopControls } from "../../../src/scaffold/languages/jinja/extensions.ts";
import { parseJson } from "../../../src/scaffold/languages/jinja/python/json.ts";
import { Dict } from "../../../src/scaffold/languages/jinja/python/values.ts";
import { TemplateError } from "../../../src/scaffold/languages/template-error.ts";
import { run } from "../../support/run.ts";

export interface Case {
  source: string;
  files?: Record<string, string>;
  options?: Record<string, unknown>;
}

/** The variables of every case. JSON text, so that both sides read `2.0` as a float. */
const data = `{
  "name": "my cool-app", "empty": "", "n": 7, "x": 2.0, "yes": true, "nothing": null,
  "html": "<b>Tom & 'Jerry'</b>", "words": ["pear", "Apple", "fig"], "numbers": [3, 1, 2],
  "ordered": {"10": "ten", "2": "two", "items": "mine"},
  "people": [
    {"name": "Ann", "city": "Oslo", "age": 31, "pets": ["cat"]},
    {"name": "bob", "city": "lima", "age": 25, "pets": []},
    {"name": "Cy", "city": "oslo", "age": 31}
  ],
  "tree": [{"id": "a", "below": [{"id": "b", "below": [{"id": "c", "below": []}]}]}, {"id": "d", "below": []}]
}`;

export function render(given: Case | string) {
  const { source, files = {}, options = {} } = toCase(given);
  const variables = new Map(parseJson(data, { file: "data" }).entries());
  variables.set("ordered", new Dict(variables.get("ordered").entries(), { ordered: true }));
  const jinja = createJinja({
    syntax: options,
    autoescape: options.autoescape,
    extensions: [doExtension, loopControls],
    load: (file) => (Object.hasOwn(files, file) ? { file, source: files[file] } : undefined),
  });
  return jinja({ file: "page.txt", source }, variables);
}

const toCase = (given: Case | string) => (typeof given === "string" ? { source: given } : given);

/** The output, or null for a template's error. Any other error is a fault of ours, and is thrown. */
export function outcome(given: Case | string) {
  try {
    return render(given);
  } catch (error) {
    if (error instanceof TemplateError) return null;
    throw new Error(`${JSON.stringify(given)} crashed`, { cause: error });
  }
}

/** What the real Jinja2 makes of each case, from one run of Python. */
export async function referenceOutcomes(cases: (Case | string)[]): Promise<(string | null)[]> {
  const script = fileURLToPath(new URL("reference.py", import.meta.url));
  const input = JSON.stringify({ data, cases: cases.map(toCase) });
  const { stdout, stderr, code } = await run("python3", ["-X", "utf8", script], { input });
  if (code !== 0) throw new Error(stderr);
  return JSON.parse(stdout);
}
