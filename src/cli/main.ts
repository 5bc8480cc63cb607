#!/usr/bin/env node
import * as module from "node:module";
import { InputError } from "../input/input-error.ts";

// From Node 22 on, this keeps compiled code in the temporary folder. A server loads enough to be worth that.
if (process.argv[2] === "serve") (module as { enableCompileCache?(): void }).enableCompileCache?.();
const { createProgram } = await import("./program.ts");

try {
  await createProgram().parseAsync();
} catch (error) {
  // A full disk or a missing temporary folder is no fault of ours, and a stack would only hide the message.
  if (!(error instanceof InputError || (error instanceof Error && "syscall" in error))) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
