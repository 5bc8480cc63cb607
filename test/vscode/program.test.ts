import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { delimiter, join, relative } from "node:path";
import { describe, expect, it, onTestFinished } from "vitest";
import { findProgram, MissingProgramError } from "../../vscode/src/program/find-program.ts";
import { runForJson } from "../../vscode/src/program/run-program.ts";
import { conflictLines } from "../../vscode/src/project/find-conflicts.ts";
import { startFormServer, writePath } from "../../vscode/src/project/form-server.ts";
import { hasEveryWord } from "../../vscode/src/project/search-words.ts";
import { tempDir } from "../support/files.ts";
import { cliPath } from "../support/run.ts";

describe("the command is found", () => {
  const installed = (folder: string) => ({
    [`${folder}/node_modules/diecast/package.json`]: '{"bin": {"diecast": "main.js"}}',
    [`${folder}/node_modules/diecast/main.js`]: "",
  });
  const top = tempDir({
    ...installed("work"),
    ...installed("work/app"),
    ...installed("global"),
    ...installed("npm"),
    "work/own.js": "",
    "system/node": "",
    "system/node.exe": "",
    "global/node": "",
    "shims/diecast": "#!/bin/sh",
    "npm/diecast": "#!/bin/sh",
    "npm/diecast.cmd":
      'IF EXIST "%dp0%\\node.exe" (\r\n)\r\n"%_prog%"  "%dp0%\\node_modules\\diecast\\main.js" %*\r\n',
    "pnpm/diecast.cmd": '"%~dp0\\node.exe"  "%~dp0\\..\\global\\node_modules\\diecast\\main.js" %*\r\n',
    "yarn/diecast.cmd": '@"%~dp0\\..\\npm\\diecast.cmd"   %*\r\n',
    "odd/diecast.cmd": "@other run %*\r\n",
  });
  symlinkSync("node_modules/diecast/main.js", join(top, "global/diecast"));
  const inTop = (path: string) => join(top, path);
  function find({ setting = "", folders = [], path = ["system"], isWindows = false }) {
    const search = { setting, folders: folders.map(inTop), path: path.map(inTop).join(delimiter), isWindows };
    const { command, args } = findProgram(search);
    return [command, ...args].map((it) =>
      relative(top, it).replace("/node_modules/diecast/main.js", " package"),
    );
  }

  it.each([
    [{ folders: ["work/app/specs", "work/app", "work"], path: ["system", "global"] }, "work/app package"],
    [{ folders: ["work/app", "work"], setting: "own.js" }, "work/own.js"],
  ])("in the workspace: %j", (search, script) => {
    expect(find(search)).toEqual(["system/node", script]);
  });

  it("on PATH, with the Node that is beside it", () => {
    expect(find({ path: ["none", "system", "global"] })).toEqual(["global/node", "global package"]);
    expect(find({ path: ["shims"] })).toEqual(["shims/diecast"]);
  });

  it.each([
    [{ path: ["npm", "system"] }, "npm package"],
    [{ path: ["pnpm", "system"] }, "global package"],
    [{ path: ["yarn", "system"] }, "npm package"],
    [{ setting: inTop("npm/diecast") }, "npm package"],
    [{ setting: inTop("npm/diecast.cmd") }, "npm package"],
  ])("behind a .cmd on Windows: %#", (search, script) => {
    expect(find({ ...search, isWindows: true })).toEqual(["system/node.exe", script]);
  });

  it.each([
    [{}, /not found.*diecast\.path/],
    [{ setting: "gone", folders: ["work"] }, /diecast\.path names .*gone, which is no file/],
    [{ folders: ["work"], path: [] }, /needs Node/],
    [{ path: ["odd"], isWindows: true }, /does not lead to Diecast's script/],
  ])("or the message has the fix: %j", (search, message) => {
    expect(() => find(search)).toThrow(message);
  });

  it("never by a relative entry of PATH", () => {
    const path = relative(".", inTop("shims"));
    expect(() => findProgram({ setting: "", folders: [], path, isWindows: false })).toThrow(
      MissingProgramError,
    );
  });
});

describe("the command's answers", () => {
  const program = { command: process.execPath, args: [cliPath] };
  const cwd = tempDir({ "plain.txt": "" });

  it("place the problems of unsaved text", async () => {
    const input = "name: A\r\nfields:\r\n  - { description: 📕, name: a, type: strng }\r\n";
    const checked = runForJson(program, ["check", "-", "--stdin-name", "a.yaml"], { cwd, input });
    const column = input.split("\n")[2].indexOf("type") + 1;
    await expect(checked).rejects.toMatchObject({
      problems: [{ line: 3, column, fix: 'Did you mean "string"?' }],
    });
  });

  it.each([
    [{ command: join(cwd, "plain.txt"), args: [] }, /could not be started \(EACCES\)/],
    [{ command: process.execPath, args: ["-e", "console.error('Broken.')"] }, /gave no answer\. Broken\./],
  ])("may be missing: %#", async (other, message) => {
    await expect(runForJson(other, ["check"], { cwd })).rejects.toThrow(message);
  });

  it("reach the form, which needs consent for hooks and can call nothing else", async () => {
    const source = tempDir({
      "cookiecutter.json": '{"name": "shop"}',
      "{{cookiecutter.name}}/a.txt": "{{cookiecutter.name}}",
      "hooks/post_gen_project.sh": "#!/bin/sh\ntouch hooked\n",
    });
    const stopping = new AbortController();
    onTestFinished(() => stopping.abort());
    const relay = await startFormServer(program, {
      source,
      parent: cwd,
      cwd,
      signal: stopping.signal,
      log() {},
    });
    const post = (path: string, body = {}) =>
      relay({ id: 1, method: "POST", path, body: JSON.stringify({ source, ...body }) });

    expect((await post("/api/studio/templates")).body).toContain("The form has no call");
    expect((await post(writePath)).body).toContain("would run code as you");
    expect(await post(writePath, { answers: { name: "café" }, skip_hooks: true })).toMatchObject({
      status: 200,
    });
    expect(readFileSync(join(cwd, "café/a.txt"), "utf8")).toBe("café");
    expect(existsSync(join(cwd, "café/hooked"))).toBe(false);
    await expect.poll(async () => (await post(writePath)).body).toContain("has stopped");
  });
});

it("finds where an update's conflicts begin", () => {
  const text = "\uFEFF<<<<<<< project\r\na\r\n <<<<<<< project\n<<<<<<< HEAD\n<<<<<<< project\n";
  expect(conflictLines(text)).toEqual([0, 4]);
});

it.each([
  ["", true],
  [" CLI  python ", true],
  ["click tool", true],
  ["python web", false],
])("searches a catalog for every word of %j", (typed, isFound) => {
  expect(hasEveryWord(typed, ["click-app", "python, cli", undefined, "A Tool"])).toBe(isFound);
});
