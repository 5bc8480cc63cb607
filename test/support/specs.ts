import { join } from "node:path";
import { loadSpecs } from "../../src/spec/load-specs.ts";
import { compileSpecs } from "../../src/spec/proto/spec-protos.ts";
import { projectRoot, tempDir } from "./files.ts";

export const examples = join(projectRoot, "examples");

/** The descriptor of the service that a spec makes. Takes the spec, or its file. */
export async function serviceOf(spec: object | string) {
  const path = typeof spec === "string" ? spec : tempDir({ "spec.json": JSON.stringify(spec) });
  const [service] = await compileSpecs(loadSpecs([path]).map(({ spec }) => spec));
  return service;
}
