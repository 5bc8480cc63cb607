#!/usr/bin/env node
import { reportFailure } from "../input/outcome.ts";
import { cleanUpOnSignals } from "../scaffold/interrupt.ts";
import { createProgram } from "./program.ts";

const args = process.argv.slice(2);

// Node decides on colour for the help, the prompts and the log. By itself it would take an empty NO_COLOR for
// a wish, and let FORCE_COLOR win over a real one, with a warning.
delete process.env[process.env.NO_COLOR ? "FORCE_COLOR" : "NO_COLOR"];

// A reader that has had enough, such as `head`, is no failure, and the work still comes to its end.
process.stderr.on("error", () => {});
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") process.once("beforeExit", () => process.exitCode || reportFailure(error, []));
});

cleanUpOnSignals();
try {
  await (await createProgram(args)).parseAsync(args, { from: "user" });
} catch (error) {
  reportFailure(error, args);
}
