/** The library is a guest in its caller's process. These run the built package in a process of its own. */
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { projectRoot, tempDir } from "../support/files.ts";
import { run } from "../support/run.ts";

function runProgram(main: string, files = {}) {
  const cwd = tempDir({ "main.mjs": main, ...files });
  mkdirSync(join(cwd, "node_modules"));
  symlinkSync(projectRoot, join(cwd, "node_modules/diecast"), "junction");
  return run(process.execPath, ["main.mjs"], { cwd, env: { DIECAST_AUTH: "keys" } });
}

it("adds no listener, sets no V8 flag, prints nothing, reads no setting and lets the process end", async () => {
  const result = await runProgram(`
    import { cachedDataVersionTag } from "node:v8";
    import { renderTemplate, serve } from "diecast";
    const [heard, flags] = [[], cachedDataVersionTag()];
    process.on("newListener", (event) => heard.push(event));

    const spec = { name: "Book", fields: [{ name: "title", type: "string" }] };
    const server = await serve(spec, { httpPort: 0, rpcPort: 0 });
    const body = JSON.stringify({ username: "ann", payload: [{ title: "Emma" }] });
    const { status } = await fetch(server.httpUrl + "/api/v1/books", { method: "POST", body });
    await server.close();
    await renderTemplate("builtin:starter", { dir: "app" });
    console.log(JSON.stringify({ status, heard, hasSameFlags: flags === cachedDataVersionTag() }));
  `);
  expect(result).toEqual({ code: 0, stderr: "", stdout: '{"status":200,"heard":[],"hasSameFlags":true}\n' });
});

it("loads three files for a template's script", async () => {
  const hooks = `import { writeSync } from "node:fs";
    export function load(url, context, next) {
      if (url.startsWith("file:")) writeSync(1, url.split("/").at(-1) + " ");
      return next(url, context);
    }`;
  const main = `import { register } from "node:module";
    register("./hooks.mjs", import.meta.url);
    await import("diecast");`;
  const { stdout } = await runProgram(main, { "hooks.mjs": hooks });
  expect(stdout.trim().split(" ").sort()).toEqual(["index.js", "input-error.js", "script-api.js"]);
});
