import type { Command } from "commander";

export function addInitCommand(program: Command): void {
  program
    .command("init")
    .description("start a Packman template: a script, a sample file and a first commit")
    .argument("<dir>", "a new or empty folder")
    .action(async (dir: string) => {
      const { initTemplate } = await import("../scaffold/packman/init.ts");
      await initTemplate(dir);
      console.log(`Started a template in ${dir}. Try it with: diecast render ${dir} -author Ann`);
    });
}
