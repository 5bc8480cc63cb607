import { CliCommand } from "../command.ts";

export function createCommand(): CliCommand {
  return new CliCommand("init")
    .argument("<dir>", "a new or empty folder")
    .examples("diecast init my-template")
    .advise({ "--template": "To make a project from a template: diecast new <source>" })
    .action(async (dir: string) => {
      const { initTemplate } = await import("../../scaffold/packman/init.ts");
      await initTemplate(dir);
      console.log(`Started a template in ${dir}. Try it with: diecast render ${dir} -author Ann`);
    });
}
