// Puts code-server, which is VS Code behind a web server, in a cache folder. conda-forge builds it, and its Node.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

const version = "4.114.0";
const cache = process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache");
const folder = join(cache, `diecast-code-server-${version}`);

// The package's own launcher would take whatever Node is on PATH, and keep extensions from one run to the next.
export const editorNode = join(folder, "bin/node");
export const codeServer = join(folder, "share/code-server/out/node/entry.js");

export default function install() {
  if (existsSync(codeServer)) return;
  if (process.platform !== "linux") throw new Error("The tests in VS Code run on Linux alone.");
  console.error(`Installing code-server in ${folder}.`);
  const create = ["create", "--quiet", "--yes", "--prefix", folder];
  const wanted = ["--override-channels", "--channel", "conda-forge", `code-server=${version}`];
  const { error, status } = spawnSync("micromamba", [...create, ...wanted], { stdio: "inherit" });
  if (error) throw new Error("Install micromamba, which fetches code-server from conda-forge.");
  if (status !== 0) throw new Error(`micromamba could not install code-server ${version}.`);
}
