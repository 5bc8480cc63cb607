import { readFileSync } from "node:fs";
import { Command } from "commander";
import { addAuthCommand } from "./auth.ts";
import { addBackupCommand } from "./backup.ts";
import { addCatalogCommand } from "./catalog.ts";
import { addCheckCommand } from "./check.ts";
import { addConfigCommand } from "./config.ts";
import { addCopyCommand } from "./copy.ts";
import { addExportCommand } from "./export.ts";
import { addImportCommand } from "./import.ts";
import { addInferCommand } from "./infer.ts";
import { addInitCommand } from "./init.ts";
import { addKeysCommand } from "./keys.ts";
import { addNewCommand } from "./new.ts";
import { addPackCommand } from "./pack.ts";
import { addProtoCommand } from "./proto.ts";
import { addRenderCommand } from "./render.ts";
import { addScriptCommand } from "./script.ts";
import { addSdkCommand } from "./sdk.ts";
import { addServeCommand } from "./serve.ts";
import { addStudioCommand } from "./studio.ts";
import { addUnpackCommand } from "./unpack.ts";
import { addUpdateCommand } from "./update.ts";

/**
 * Every command file is loaded to build the help, so it imports only what declares the command.
 * Its action imports the code that does the work.
 */
export function createProgram(): Command {
  const manifest = readFileSync(new URL("../../package.json", import.meta.url), "utf8");
  const { version, description } = JSON.parse(manifest) as { version: string; description: string };
  const program = new Command("diecast").description(description).version(version);
  // What follows a command is that command's alone: `render t -Version 2` does not ask for our version.
  program.enablePositionalOptions();

  program.commandsGroup("Services:");
  addStudioCommand(program);
  addServeCommand(program);
  addCheckCommand(program);
  addProtoCommand(program);
  addSdkCommand(program);
  addCopyCommand(program);
  addBackupCommand(program);
  addKeysCommand(program);

  program.commandsGroup("Data:");
  addInferCommand(program);
  addImportCommand(program);
  addExportCommand(program);

  program.commandsGroup("Templates:");
  addNewCommand(program);
  addUpdateCommand(program);
  addCatalogCommand(program);

  program.commandsGroup("Packman templates:");
  addInitCommand(program);
  addRenderCommand(program);
  addUnpackCommand(program);
  addPackCommand(program);
  addAuthCommand(program);
  addScriptCommand(program);
  addConfigCommand(program);

  return program;
}
