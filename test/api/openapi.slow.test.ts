import { expect, it } from "vitest";
import { tempDir } from "../support/files.ts";
import { serveInProcess } from "../support/in-process.ts";
import { run } from "../support/run.ts";
import { serveSpecs, startDiecast } from "../support/server.ts";
import { examples } from "../support/specs.ts";
import { describeWith } from "../support/tools.ts";
import { anySpec } from "./any-record.ts";
import { zooService } from "./zoo.ts";

const servers = {
  "the examples": () => startDiecast(["serve", examples]),
  "a model with every type": () => serveSpecs([anySpec]),
  "a service that no spec made": async () => serveInProcess([await zooService()]),
};
const checks =
  "not_a_server_error,status_code_conformance,content_type_conformance,response_schema_conformance,response_headers_conformance";

describeWith(["schemathesis"], "the OpenAPI document", () => {
  it.each(Object.keys(servers))(
    "of %s is valid, and Schemathesis finds no departure from it",
    async (name) => {
      const server = await servers[name]();
      const url = `${server.httpUrl}/openapi.json`;
      const cwd = tempDir({ "openapi.json": await (await fetch(url)).text() });
      const validation = await run("openapi-spec-validator", ["openapi.json"], { cwd });
      expect(validation.code, validation.stdout).toBe(0);

      // A stream has no end to wait for, and two of the zoo's methods fail on purpose.
      const skipped = ["--exclude-path-regex", ":watch$|^/(counts|failure|unwritten)"];
      const size = ["--max-examples", "15", "--seed", "1", "--suppress-health-check", "all"];
      const phases = name === "the examples" ? [] : ["--phases", "examples,fuzzing"];
      const { code, stdout } = await run(
        "schemathesis",
        ["run", url, "--checks", checks, ...skipped, ...size, ...phases],
        { cwd },
      );
      await server.stop();
      expect(code, stdout).toBe(0);
      expect(stdout).toMatch(/\d+ generated, \d+ passed/);
    },
  );
});
