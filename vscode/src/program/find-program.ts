// Works out how to start `diecast` without a shell, so that no file's name is ever read as a command.
import { readFileSync, realpathSync, statSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, dirname, isAbsolute, join, resolve } from "node:path";

export interface Program {
  readonly command: string;
  /** What comes before Diecast's own arguments. */
  readonly args: readonly string[];
}

export interface Search {
  /** The value of `diecast.path`. */
  readonly setting: string;
  /** The folders whose `node_modules` count, from the nearest out to the workspace's own. */
  readonly folders: readonly string[];
  /** The value of `PATH`. */
  readonly path: string;
  readonly isWindows: boolean;
}

/** Its message says how to mend the installation. */
export class MissingProgramError extends Error {}

export function findProgram(search: Search): Program {
  const found = search.setting ? fromSetting(search) : (fromPackages(search) ?? onPath("diecast", search));
  if (found === undefined) {
    throw new MissingProgramError(
      'The diecast command was not found. Run "npm link" in a built clone of Diecast, or give its place in the setting diecast.path.',
    );
  }
  const target = /\.cmd$/i.test(found) ? scriptOfShim(found) : realpathSync(found);
  if (!/\.[cm]?js$/.test(target)) return { command: found, args: [] };

  // A version manager keeps each Node beside the commands that were installed for it.
  const node = executable(join(dirname(found), "node"), search, [".exe"]) ?? onPath("node", search, [".exe"]);
  if (node === undefined)
    throw new MissingProgramError(
      "Diecast needs Node, which is not on PATH. Install it, and restart the editor.",
    );
  return { command: node, args: [target] };
}

/** The user's own path, where `~` is their home. */
export function expandHome(path: string): string {
  return path.replace(/^~(?=$|[/\\])/, () => homedir());
}

function fromSetting(search: Search): string {
  const path = resolve(search.folders.at(-1) ?? homedir(), expandHome(search.setting));
  const found = executable(path, search) ?? (isFile(path) ? path : undefined);
  if (found !== undefined) return found;
  throw new MissingProgramError(
    `The setting diecast.path names ${path}, which is no file. Correct it, or clear it.`,
  );
}

function fromPackages({ folders }: Search): string | undefined {
  for (const folder of folders) {
    const manifest = join(folder, "node_modules/diecast/package.json");
    if (!isFile(manifest)) continue;
    const { bin } = JSON.parse(readFileSync(manifest, "utf8")) as { bin?: { diecast?: string } };
    const script = join(dirname(manifest), bin?.diecast ?? "");
    if (isFile(script)) return script;
  }
  return undefined;
}

function onPath(name: string, search: Search, extensions?: readonly string[]): string | undefined {
  // A relative entry would let whatever folder is current choose the program.
  const folders = search.path
    .split(delimiter)
    .map((entry) => entry.replace(/^"(.*)"$/, "$1"))
    .filter((entry) => isAbsolute(entry));
  for (const folder of folders) {
    const found = executable(join(folder, name), search, extensions);
    if (found !== undefined) return found;
  }
  return undefined;
}

function executable(
  path: string,
  { isWindows }: Search,
  extensions: readonly string[] = [".exe", ".cmd"],
): string | undefined {
  return (isWindows ? extensions.map((extension) => path + extension) : [path]).find(isFile);
}

/** Only cmd.exe can run a `.cmd`. Those that npm, pnpm and Yarn write name a script, from their own folder. */
function scriptOfShim(shim: string): string {
  const [, way] = /"%(?:~dp0|dp0%)\\?([^"]+\.(?:[cm]?js|cmd))"/i.exec(readFileSync(shim, "utf8")) ?? [];
  const target = join(dirname(shim), ...(way ?? "").split("\\"));
  if (isFile(target) && target !== shim) return /\.cmd$/i.test(target) ? scriptOfShim(target) : target;
  throw new MissingProgramError(
    `${shim} does not lead to Diecast's script. Give the place of its bin/diecast.js in the setting diecast.path.`,
  );
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    // A folder on PATH may be missing or unreadable.
    return false;
  }
}
