// For each language: publish the library of trade.yaml to a local repository, and build a program on it.
import { existsSync, readFileSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { afterAll } from "vitest";
import { projectRoot, tempDir } from "../support/files.ts";
import { cliPath, must } from "../support/run.ts";
import { examples } from "../support/specs.ts";
import { npmRegistry, pythonIndex } from "./registries.ts";
import { classPath, quickJvm } from "./support.ts";

/** Go and Maven keep a version forever, so each run has its own. */
const version = `1.0.${Math.floor(Date.now() / 1000) % 1e9}`;
afterAll(() => {
  const cached = join(homedir(), ".m2/repository/com/github/acme/ledger-trade-client", version);
  if (existsSync(cached)) rmSync(cached, { recursive: true });
});

function project(program: string, files: Record<string, string> = {}) {
  return tempDir({ ...files, [program]: readFileSync(join(import.meta.dirname, "programs", program)) });
}

function publish(language: string, flags: string[], options: { cwd: string; env?: Record<string, string> }) {
  const args = ["sdk", join(examples, "trade.yaml"), "--lang", language, "--package-version", `v${version}`];
  return must(process.execPath, [cliPath, ...args, ...flags], options);
}

export const consumers = {
  async ts() {
    const url = await npmRegistry();
    const npmrc = `@acme:registry=${url}\n${url.slice("http:".length)}:_authToken=secret\n`;
    const cwd = project("main.mts", { "package.json": "{}", ".npmrc": npmrc });
    await publish("ts", ["--publish", url], { cwd });
    await must("npm", ["install", "--no-audit", "--no-fund", `@acme/ledger-trade-client@${version}`], {
      cwd,
    });
    const types = ["--types", "node", "--typeRoots", join(projectRoot, "node_modules/@types")];
    const flags = ["--strict", "--module", "nodenext", "--target", "es2022", ...types, "main.mts"];
    await must(join(projectRoot, "node_modules/.bin/tsc"), flags, { cwd });
    return { cwd, command: [process.execPath, "main.mjs"] };
  },

  async python() {
    const [cwd, index] = [project("main.py"), tempDir()];
    const env = { TWINE_USERNAME: "ann", TWINE_PASSWORD: "secret" };
    await publish("python", ["--publish", await pythonIndex(index)], { cwd, env });
    const wheel = `ledger_trade_client-${version}-py3-none-any.whl`;
    await must(
      "python3",
      ["-m", "pip", "install", "-q", "--no-compile", "--target", "site", join(index, wheel)],
      { cwd },
    );
    return { cwd, command: ["python3", "-u", "-S", "main.py"], env: { PYTHONPATH: "site" } };
  },

  async go() {
    const [module, host] = ["github.com/acme/ledger/sdk/go", tempDir()];
    const cwd = project("main.go", {
      "go.mod": `module program\n\ngo 1.26.0\n\nrequire ${module} v${version}\n`,
    });
    await must("git", ["init", "--quiet", "--bare", "ledger.git"], { cwd: host });
    await publish("go", ["--name", module, "--publish", join(host, "ledger.git")], { cwd });
    // Git takes the local repository for the module's, and may speak to no other kind.
    const env = {
      GOPRIVATE: "github.com/acme",
      GIT_ALLOW_PROTOCOL: "file",
      GIT_CONFIG_COUNT: "1",
      GIT_CONFIG_KEY_0: `url.${pathToFileURL(host)}/.insteadOf`,
      GIT_CONFIG_VALUE_0: "https://github.com/acme/",
    };
    await must("go", ["build", "-mod=mod", "-o", "program", "."], { cwd, env });
    return { cwd, command: [join(cwd, "program")] };
  },

  async java() {
    const repository = tempDir();
    const cwd = project("Main.java", {
      "pom.xml": `<project><modelVersion>4.0.0</modelVersion>
        <groupId>test</groupId><artifactId>program</artifactId><version>1</version>
        <repositories><repository><id>local-releases</id><url>${pathToFileURL(repository)}</url></repository></repositories>
        <dependencies><dependency>
          <groupId>com.github.acme</groupId><artifactId>ledger-trade-client</artifactId><version>${version}</version>
        </dependency></dependencies></project>`,
    });
    await publish("java", ["--publish", repository], { cwd, env: { MAVEN_OPTS: quickJvm } });
    return { cwd, command: ["java", quickJvm, "-cp", await classPath(cwd), "Main.java"] };
  },
};
