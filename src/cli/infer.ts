import type { Command } from "commander";
import type { InferOptions } from "../transfer/infer/infer-spec.ts";
import { addReadingOptions } from "./reading-options.ts";

export function addInferCommand(program: Command): void {
  const command = program
    .command("infer")
    .description("print a spec for a file of records, or for a schema")
    .argument("<file>", "CSV, TSV, .xlsx, JSON, JSON Lines, OpenAPI, Swagger or JSON Schema")
    .option("--name <name>", "the model's name (default: from the file's)")
    .option("--schema <name>", "which of a document's schemas to read")
    .option("-o, --out <file>", "write the spec to a .json or .yaml file")
    .addHelpText(
      "after",
      "\nExamples:\n  diecast infer books.xlsx > book.json\n  diecast infer openapi.yaml --schema Pet --out pet.yaml",
    )
    .action(infer);
  addReadingOptions(command);
}

async function infer(file: string, { out, ...options }: InferOptions & { out?: string }): Promise<void> {
  const { inferSpec } = await import("../transfer/infer/infer-spec.ts");
  const { printSpec } = await import("../spec/print-spec.ts");
  const { writeOutput } = await import("./write-output.ts");
  (await import("../runtime/server/small-heap.ts")).keepHeapSmall();

  const draft = await inferSpec(file, { ...options, onNotice: console.error });
  await writeOutput([printSpec(draft, /\.ya?ml$/i.test(out ?? "") ? "yaml" : "json")], out);
}
