import { printJson } from "../../input/outcome.ts";
import { CliCommand } from "../command.ts";
import { requireSpecs } from "../not-a-spec.ts";
import { jsonOption, specsArgument } from "../shared-options.ts";

export function createCommand(): CliCommand {
  return new CliCommand("proto")
    .addArgument(specsArgument())
    .option("-o, --out <dir>", "the folder to write to", "proto")
    .addOption(jsonOption())
    .examples("diecast proto book.yaml --out proto")
    .action(proto);
}

async function proto(paths: string[], { out, json }: { out: string; json?: boolean }): Promise<void> {
  requireSpecs(paths);
  const { loadSpecs } = await import("../../spec/load-specs.ts");
  const { specProtos } = await import("../../spec/proto/spec-protos.ts");
  const { writeProtos } = await import("../../proto/write-protos.ts");

  const specs = loadSpecs(paths).map(({ spec }) => spec);
  const files = writeProtos(specProtos(specs), out);
  if (json) printJson({ files });
  else console.log(files.join("\n"));
}
