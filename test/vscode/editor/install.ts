// Puts code-server, which is VS Code behind a web server, in a cache folder, with the Node that it needs.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, dirname, join } from "node:path";

const version = "4.139.1";
const folder = join(
  process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"),
  `diecast-code-server-${version}`,
);
const nodePackage = `node-linux-${process.arch}`;
const nodeFolder = join(folder, "node/node_modules", nodePackage);

export const node24 = join(nodeFolder, "bin/node");
export const codeServer = join(folder, "server/node_modules/code-server");

function npm(cwd: string, ...args: string[]) {
  mkdirSync(cwd, { recursive: true });
  // `npm run` passes on its own settings, and the Node that it runs under.
  const inherited = Object.entries(process.env).filter(([name]) => name !== "npm_config_local_prefix");
  const PATH = dirname(node24) + delimiter + process.env.PATH;
  const env = { ...Object.fromEntries(inherited), PATH, npm_config_nodedir: nodeFolder };
  execFileSync("npm", [...args, "--prefix", cwd, "--no-audit", "--no-fund"], { cwd, env, stdio: "inherit" });
}

export default function install() {
  const stamp = join(folder, "installed");
  if (existsSync(stamp)) return;
  if (process.platform !== "linux") throw new Error("The tests in VS Code run on Linux alone.");
  console.error(`Installing code-server in ${folder}. It needs Python, make and a C++ compiler.`);
  rmSync(folder, { recursive: true, force: true });

  const [server, vscode] = [join(folder, "server"), join(codeServer, "lib/vscode")];
  npm(join(folder, "node"), "install", "--ignore-scripts", `${nodePackage}@24`);
  npm(server, "install", "--ignore-scripts", `code-server@${version}`);
  npm(vscode, "install", "--ignore-scripts", "--omit=dev");
  npm(join(vscode, "extensions"), "install", "--ignore-scripts", "--omit=dev");
  // Some install scripts download from outside the registry. These only compile.
  npm(server, "rebuild", "--ignore-scripts=false", "argon2");
  npm(vscode, "rebuild", "--ignore-scripts=false", "@vscode/spdlog", "@vscode/native-watchdog");
  writeFileSync(stamp, "");
}
