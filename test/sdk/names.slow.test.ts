// Every library of awkward.ts goes into one program, which runs the example of each one's README.
import { readdirSync, writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { beforeAll, it } from "vitest";
import { writeFiles } from "../../src/factory/files.ts";
import { type Api, loadApi } from "../../src/factory/load-api.ts";
import { generateLibrary, usageSnippets } from "../../src/factory/sdk/library.ts";
import { projectRoot, tempDir } from "../support/files.ts";
import { serveInProcess } from "../support/in-process.ts";
import { must } from "../support/run.ts";
import { serveSpecs } from "../support/server.ts";
import { describeWith } from "../support/tools.ts";
import { protos, specs } from "./awkward.ts";
import { classPath, quickJvm } from "./support.ts";

/** Each takes the libraries, with their folders and examples, and returns what the program prints. */
const programs = {
  async ts(cwd: string, libraries) {
    const dependencies = Object.fromEntries(libraries.map(({ name, folder }) => [name, `file:${folder}`]));
    const workspaces = libraries.map(({ folder }) => folder);
    writeFileSync(join(cwd, "package.json"), JSON.stringify({ type: "module", dependencies, workspaces }));
    await must("npm", ["install", "--ignore-scripts", "--no-audit", "--no-fund"], { cwd });
    const tsc = join(projectRoot, "node_modules/.bin/tsc");
    await must(tsc, ["--build", ...workspaces], { cwd });
    for (const { folder, code } of libraries) writeFileSync(join(cwd, `${folder}.ts`), code);
    writeFileSync(join(cwd, "main.ts"), workspaces.map((name) => `await import("./${name}.js");`).join("\n"));
    await must(tsc, ["--strict", "--skipLibCheck", "--module", "nodenext", "--types", "node", "main.ts"], {
      cwd,
    });
    return must(process.execPath, ["main.js"], { cwd });
  },

  async python(cwd: string, libraries) {
    for (const { folder, code } of libraries) writeFileSync(join(cwd, `${folder}.py`), code);
    const paths = libraries.map(({ folder }) => join(folder, "src"));
    const script = `import pathlib
for stub in pathlib.Path().rglob("*.pyi"): compile(stub.read_text(), stub, "exec")
import ${libraries.map(({ folder }) => folder).join(", ")}`;
    const env = { PYTHONPATH: paths.join(delimiter) };
    return must("python3", ["-W", "error::SyntaxWarning", "-c", script], { cwd, env });
  },

  async go(cwd: string, libraries) {
    const folders = libraries.map(({ folder }) => folder);
    const files = new Map([
      ["go.work", `go 1.26.0\nuse (\n./program\n${folders.map((it) => `./${it}`).join("\n")}\n)\n`],
      ["program/go.mod", "module program\ngo 1.26.0\n"],
      [
        "program/main.go",
        `package main\n${folders.map((it) => `import "program/${it}"\n`).join("")}func main() {${folders.map((it) => `${it}.Main();`).join("")}}`,
      ],
      ...libraries.map(({ folder, code }) => [
        `program/${folder}/example.go`,
        `${code.replace("package main", `package ${folder}`).replace("func main", "func Main")}\n`,
      ]),
    ]);
    await writeFiles(files, cwd);
    const untidy = await must("gofmt", ["-l", ...folders], { cwd });
    return untidy + (await must("go", ["run", "./program"], { cwd }));
  },

  async java(cwd: string, libraries) {
    const calls = libraries.map(({ folder }) => `${folder}.Example.main(args);`).join("");
    const files = libraries.map(({ folder, code }) => [
      `${folder}/Example.java`,
      `package ${folder};\n${code}`,
    ]);
    await writeFiles(
      new Map([...files, ["Main.java", `class Main { public static void main(String[] args) {${calls}} }`]]),
      cwd,
    );
    const sources = readdirSync(cwd, { recursive: true }).filter((path) => path.endsWith(".java"));
    const jars = await classPath(join(cwd, libraries[0].folder));
    await must(
      "javac",
      [`-J${quickJvm}`, "--release", "11", "-encoding", "UTF-8", "-cp", jars, "-d", "out", ...sources],
      { cwd },
    );
    return must("java", [quickJvm, "-cp", `out${delimiter}${jars}`, "Main"], { cwd });
  },
};

describeWith(["grpcio", "go", "maven"], "libraries with awkward names, together in one program", () => {
  let apis: Api[];

  beforeAll(async () => {
    const folder = tempDir({
      ...protos,
      ...Object.fromEntries(specs.map((spec) => [`${spec.name}.json`, JSON.stringify(spec)])),
    });
    const files = [...specs.map(({ name }) => `${name}.json`), "import/my-api.proto"];
    const paths = [
      ...files.map((file) => join(folder, file)),
      join(import.meta.dirname, "../../examples/note.proto"),
    ];
    apis = await Promise.all(paths.map((path) => loadApi(path)));
  });

  it.concurrent.for(Object.keys(programs))("work in %s", async (language, { expect, onTestFinished }) => {
    const records = await serveSpecs(specs);
    const [chat, notes] = apis.slice(-2).map(({ services }) => services[0]);
    const own = await serveInProcess([
      { desc: chat, handlers: { import: async () => ({ text: "from chat" }) } },
      { desc: notes, handlers: { list: async () => ({ data: [{ text: "from notes" }] }) } },
    ]);
    onTestFinished(() => own.stop());

    const cwd = tempDir();
    const libraries = [];
    for (const [index, api] of apis.entries()) {
      const { httpUrl: restUrl, rpcAddress } = api.spec ? records : own;
      const { name, files } = await generateLibrary(api, language, { restUrl, rpcAddress });
      const { code } = (await usageSnippets(api, { restUrl, rpcAddress }))[language];
      expect(files.get("README.md").toString()).toContain(code);
      await writeFiles(files, join(cwd, `lib${index}`));
      // Nothing could have made the record that this one's example deletes.
      const runs =
        api.spec?.name === "Onlydelete"
          ? code.replace(/^.*"an-id".*$/m, language === "go" ? "_ = ctx" : "")
          : code;
      libraries.push({ name, folder: `lib${index}`, code: runs });
    }
    const output = await programs[language](cwd, libraries);

    const complete = specs.filter(({ name }) => !name.startsWith("Only")).length;
    expect(output.match(/^created (\S+)\nlisted \1\nchanged \1$/gm)).toHaveLength(complete);
    expect(output).toMatch(/^created [\s\S]*from chat[\s\S]*from notes/);
    expect(await records.ids("users")).toEqual([]);
  });
});
