import type { Command } from "commander";
import { printable } from "./show.ts";

const examples = `
Examples:
  diecast pack my-template git@example.com:team/api.git
  diecast pack acme/api-template my-template     creates the GitHub repository if it is missing`;

export function addPackCommand(program: Command): void {
  program
    .command("pack")
    .description("commit a template and push it")
    .usage("(<template> <remote> | <owner/repo> <template>)")
    .argument("<template>")
    .argument("<remote>")
    .addHelpText("after", examples)
    .action(async (first: string, second: string) => {
      const { pack } = await import("../scaffold/packman/pack.ts");
      const { template, branch, address, created } = await pack(first, second);
      if (created !== undefined) console.log(`Created a ${created} repository on GitHub.`);
      console.log(printable(`Pushed the ${branch} branch of ${template} to ${address}.`));
    });
}
