#!/usr/bin/env node
import * as module from "node:module";
import { reportFailure } from "../input/outcome.ts";
import { cleanUpOnSignals } from "../scaffold/interrupt.ts";

// From Node 22 on, this keeps compiled code in the temporary folder. A server loads enough to be worth that.
if (process.argv[2] === "serve") (module as { enableCompileCache?(): void }).enableCompileCache?.();
const { createProgram } = await import("./program.ts");

cleanUpOnSignals();
try {
  await createProgram().parseAsync();
} catch (error) {
  reportFailure(error, process.argv.slice(2));
}
