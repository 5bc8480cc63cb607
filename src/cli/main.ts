#!/usr/bin/env node
// Node decides on colour for the help, the prompts and the log. By itself it would take an empty NO_COLOR for
// a wish, and let FORCE_COLOR win over a real one, with a warning. Node 24 decides as its modules load, so ours come after.
delete process.env[process.env.NO_COLOR ? "FORCE_COLOR" : "NO_COLOR"];

const [{ reportFailure }, { cleanUpOnSignals }, { createProgram }] = await Promise.all([
  import("../input/outcome.ts"),
  import("../scaffold/interrupt.ts"),
  import("./program.ts"),
]);
const args = process.argv.slice(2);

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
