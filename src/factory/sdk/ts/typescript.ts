import { mkdirSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import type { ClientApi } from "../client-api.ts";
import type { Ecosystem, Files, PackageId } from "../ecosystem.ts";
import { inFolder, localFolder, publishToFolder, readFiles, writeFiles } from "../files.ts";
import { generatorInput, runPlugin } from "../generators.ts";
import { badName } from "../naming.ts";
import { type Command, run } from "../toolchain.ts";
import { describeTypeScript } from "./describe.ts";

const npm: Command = {
  name: "npm",
  argv: ["npm"],
  isScript: true,
  needs:
    "Building and publishing the TypeScript library need npm, which comes with Node.js (https://nodejs.org).",
};

export const typescript: Ecosystem = {
  identify(api, { name = defaultName(api), version }): PackageId {
    if (/^(@[a-z\d][\w.-]*\/)?[a-z\d][\w.-]*$/.test(name) && !/[A-Z]|.{215}/.test(name))
      return { name, version };
    throw badName("ts", name, "@acme/trade-client");
  },

  describe: describeTypeScript,

  async generate(api, _, { own }): Promise<Files> {
    const manifest = createRequire(import.meta.url).resolve("@bufbuild/protoc-gen-es/package.json");
    const plugin = join(dirname(manifest), "bin/protoc-gen-es");
    const { protos } = generatorInput(api, () => {});
    // npm has no official package of googleapis' types, so those go into the library too.
    const wanted = protos.map(({ name }) => name).filter((name) => !name.startsWith("google/protobuf/"));
    const generated = await runPlugin(
      { name: "protoc-gen-es", argv: [process.execPath, plugin] },
      "target=ts,import_extension=js",
      { protos, wanted },
    );
    return new Map([...own, ...inFolder("src/gen", generated)]);
  },

  async build(_, cwd): Promise<Files> {
    const out = join(cwd, "packed");
    mkdirSync(out);
    await run(npm, ["install", "--include=dev", "--ignore-scripts", "--no-audit", "--no-fund"], { cwd });
    await run(npm, ["run", "build"], { cwd });
    await run(npm, ["pack", "--ignore-scripts", "--pack-destination", out], { cwd });
    return readFiles(out);
  },

  async publish({ name, version, artifacts }, repository, workspace): Promise<void> {
    const folder = localFolder(repository);
    if (folder !== undefined) return publishToFolder(artifacts, folder);
    const temp = workspace.tempFolder();
    await writeFiles(artifacts, temp);
    const [tarball = ""] = artifacts.keys();
    // A scope's registry in .npmrc would win over --registry.
    const scope = name.startsWith("@") ? [`--${name.split("/")[0]}:registry=${repository}`] : [];
    const tag = version.includes("-") ? ["--tag", "next"] : [];
    // In the user's folder, where their project's .npmrc is.
    await run(npm, ["publish", join(temp, tarball), `--registry=${repository}`, ...scope, ...tag]);
  },
};

function defaultName({ repository, words }: ClientApi): string {
  const owner = repository
    ?.split("/")[1]
    ?.toLowerCase()
    .replace(/^[^a-z\d]+|~/g, "");
  return `${owner ? `@${owner}/` : ""}${words.join("-")}-client`;
}
