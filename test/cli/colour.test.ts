import { expect, it } from "vitest";
import { diecast } from "../support/run.ts";

it.each([
  [{}, false],
  [{ FORCE_COLOR: "1" }, true],
  [{ FORCE_COLOR: "1", NO_COLOR: "" }, true],
  [{ FORCE_COLOR: "1", NO_COLOR: "1" }, false],
])("with %j, help in a pipe has colour: %s", async (env, hasColour) => {
  const { stdout, stderr } = await diecast(["--help"], {
    env: { FORCE_COLOR: undefined, NO_COLOR: undefined, ...env },
  });
  expect([stdout.includes("\u001B["), stderr]).toEqual([hasColour, ""]);
});
