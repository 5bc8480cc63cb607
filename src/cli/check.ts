import type { Command } from "commander";

export function addCheckCommand(program: Command): void {
  program
    .command("check")
    .description("report every problem in specs")
    .argument("<specs...>", "spec files, or folders of them")
    .option("--fix", "write each field's number into its spec")
    .option("--against <old>", "an earlier spec, or a folder of them: say what the change breaks")
    .addHelpText(
      "after",
      "\nExamples:\n  diecast check trade.yaml --fix\n  diecast check trade.yaml --against old/trade.yaml",
    )
    .action(check);
}

async function check(paths: string[], { fix, against }: { fix?: boolean; against?: string }): Promise<void> {
  const { loadSpecs } = await import("../spec/load-specs.ts");
  const { compileSpecs } = await import("../spec/proto/spec-protos.ts");
  const { writeNumbers } = await import("../spec/write-numbers.ts");

  const specs = loadSpecs(paths);
  await compileSpecs(specs.map(({ spec }) => spec));
  for (const loaded of specs) {
    const written = fix ? writeNumbers(loaded) : 0;
    const note = written === 0 ? "" : ` Numbered ${written} ${written === 1 ? "field" : "fields"}.`;
    console.log(`${loaded.document.file}: ${loaded.spec.name} is valid.${note}`);
  }
  if (against !== undefined) await (await import("./check-against.ts")).checkAgainst(specs, against);
}
