import type { Command } from "commander";

export function addProtoCommand(program: Command): void {
  program
    .command("proto")
    .description("write the .proto files of specs, with those they import")
    .argument("<specs...>", "spec files, or folders of them")
    .option("-o, --out <dir>", "the folder to write to", "proto")
    .addHelpText("after", "\nExample:\n  diecast proto dope.json --out proto")
    .action(proto);
}

async function proto(paths: string[], { out }: { out: string }): Promise<void> {
  const { loadSpecs } = await import("../spec/load-specs.ts");
  const { specProtos } = await import("../spec/proto/spec-protos.ts");
  const { writeProtos } = await import("../proto/write-protos.ts");

  const specs = loadSpecs(paths).map(({ spec }) => spec);
  console.log(writeProtos(specProtos(specs), out).join("\n"));
}
