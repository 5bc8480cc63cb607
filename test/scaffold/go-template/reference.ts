import { fileURLToPath } from "node:url";
import { bytesFromText, textFromBytes } from "../../../src/scaffold/languages/go-template/byte-text.ts";
import { executeTemplate } from "../../../src/scaffold/languages/go-template/execute.ts";
import { parseTemplate } from "../../../src/scaffold/languages/go-template/parse.ts";
import { fromJson } from "../../../src/scaffold/languages/go-template/values.ts";
import { TemplateError } from "../../../src/scaffold/languages/template-error.ts";
import { run } from "../../support/run.ts";

export interface Case {
  template: string | Buffer;
  data?: unknown;
  delimiters?: [string, string];
}

/** The bytes of a result, one character each, or the error. */
export type Outcome = { output: string; error?: undefined } | { output?: undefined; error: string };

export function renderWithDiecast({ template, data, delimiters }: Case): Outcome {
  try {
    const parsed = parseTemplate(textFromBytes(Buffer.from(template)), { file: "case", delimiters });
    return { output: bytesFromText(executeTemplate(parsed, fromJson(data))).toString("latin1") };
  } catch (error) {
    if (error instanceof TemplateError) return { error: error.reason };
    throw error;
  }
}

/** Renders all the cases in one run of real Go. */
export async function renderWithGo(cases: Case[]): Promise<Outcome[]> {
  const input = cases.map(({ template, data, delimiters: [left, right] = [] }) => ({
    template: Buffer.from(template).toString("base64"),
    data,
    left,
    right,
  }));
  const program = fileURLToPath(new URL("reference/main.go", import.meta.url));
  const { stdout, stderr, code } = await run("go", ["run", program], { input: JSON.stringify(input) });
  if (code !== 0) throw new Error(stderr);
  return JSON.parse(stdout).map(({ output, error }) =>
    error ? { error } : { output: Buffer.from(output ?? "", "base64").toString("latin1") },
  );
}
