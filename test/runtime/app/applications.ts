import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { compileProtos } from "../../../src/proto/compile.ts";
import { startTestServer } from "../../../src/runtime/app/testing/index.ts";
import { projectRoot } from "../../support/files.ts";

export function compileFixture(name: string, change = (text: string) => text) {
  const text = readFileSync(join(projectRoot, "test/factory/protos", name), "utf8");
  return compileProtos(new Map([[name, change(text)]]));
}

/** Runs an application until the test ends. */
export async function start(application: object, ...flags: string[]) {
  const server = await startTestServer({ name: "tests", data: {}, services: [], ...application }, [
    "--log-level=silent",
    ...flags,
  ]);
  onTestFinished(server.stop);
  return server;
}

export const failure = (status: string, message = "") =>
  expect.objectContaining({ status, message: expect.stringContaining(message) });
