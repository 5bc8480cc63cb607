import { readFileSync } from "node:fs";
import { Command } from "commander";
import { addNewCommand } from "./new.ts";
import { addUpdateCommand } from "./update.ts";

/**
 * Every command file is loaded to build the help, so it imports only what declares the command.
 * Its action imports the code that does the work.
 */
export function createProgram(): Command {
  const manifest = readFileSync(new URL("../../package.json", import.meta.url), "utf8");
  const { version, description } = JSON.parse(manifest) as { version: string; description: string };
  const program = new Command("diecast").description(description).version(version);

  program.commandsGroup("Services:");

  program.commandsGroup("Templates:");
  addNewCommand(program);
  addUpdateCommand(program);

  return program;
}
