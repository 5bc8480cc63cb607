// A Go module is published as a git tag, or as files in the layout of a module proxy.
import { appendFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { InputError } from "../../../input/input-error.ts";
import { commitAll } from "../../../scaffold/git/commit.ts";
import { withoutCredentials } from "../../../scaffold/git/credentials.ts";
import { git } from "../../../scaffold/git/run-git.ts";
import type { Workspace } from "../../../scaffold/workspace.ts";
import type { Files } from "../../files.ts";
import { asEntries, inFolder, writeFiles } from "../../files.ts";
import { zipFiles } from "../../zip-files.ts";
import type { PackageId, Release } from "../ecosystem.ts";
import { localFolder, publishToFolder } from "../publish-locally.ts";

/** The zip that a module proxy serves.  */
export function moduleArchive({ name, version }: PackageId, files: Files): Files {
  const zip = zipFiles(`${name}@${version}`, asEntries(files));
  return new Map([[`${withoutMajor(name).replace(/.*\//, "")}-${version}.zip`, zip]]);
}

export function publishModule(release: Release, repository: string, workspace: Workspace): Promise<void> {
  const folder = localFolder(repository);
  if (folder === undefined) return pushTag(release, repository, workspace);
  return /\.git[/\\]?$/.test(folder)
    ? pushTag(release, resolve(folder), workspace)
    : addToProxy(release, folder);
}

async function addToProxy({ name, version, files, artifacts }: Release, folder: string): Promise<void> {
  const versions = join(
    folder,
    name.replace(/[A-Z]/g, (letter) => `!${letter.toLowerCase()}`),
    "@v",
  );
  const [zip = ""] = artifacts.values();
  const served = new Map([
    [`${version}.zip`, zip],
    [`${version}.mod`, files.get("go.mod") ?? ""],
    [`${version}.info`, `${JSON.stringify({ Version: version })}\n`],
  ]);
  await publishToFolder(served, versions);
  appendFileSync(join(versions, "list"), `${version}\n`);
}

/** Releases go on a branch of their own, so the remote may be the service's repository and lose nothing. */
async function pushTag(
  { name, version, files }: Release,
  remote: string,
  workspace: Workspace,
): Promise<void> {
  const address = /^https?:/i.test(remote) ? withoutCredentials(remote) : remote;
  const below = folderInRepository(name, address);
  const tag = below ? `${below}/${version}` : version;
  const branch = `go-module${below && `-${below.replaceAll("/", "-")}`}`;
  const options = { cwd: workspace.tempFolder(), remote, isTrusted: true };

  await git(["init", "--quiet", `--initial-branch=${branch}`], options);
  const refs = await git(["ls-remote", "--", address, `refs/heads/${branch}`, `refs/tags/${tag}`], options);
  if (refs.includes(`refs/tags/${tag}`))
    throw new InputError(`${address} has the tag ${tag} already. Give a new --package-version.`);
  if (refs !== "") {
    await git(["fetch", "--quiet", "--", address, `refs/heads/${branch}`], options);
    await git(["reset", "--quiet", "--soft", "FETCH_HEAD"], options);
  }
  await writeFiles(below ? inFolder(below, files) : files, options.cwd);
  await commitAll(options.cwd, `Release ${name} ${version}`);
  await git(
    ["push", "--quiet", "--atomic", "--", address, `HEAD:refs/heads/${branch}`, `HEAD:refs/tags/${tag}`],
    options,
  );
}

/** `sdk/go` for the module github.com/acme/trade/sdk/go in the repository github.com/acme/trade. */
function folderInRepository(module: string, remote: string): string {
  const repository = remote
    .replace(/(\.git)?\/*$/, "")
    .replace(/.*[/\\:]/, "")
    .toLowerCase();
  const parts = withoutMajor(module).split("/");
  const path = parts.map((part) => part.toLowerCase().replace(/\.git$/, ""));
  // An owner may have a repository's name, so the search begins after the owner.
  const end = path.indexOf(repository, Math.min(2, path.length - 1));
  if (end >= 0) return parts.slice(end + 1).join("/");
  // These hosts fix where Go looks. Any other can point a path at whatever repository it likes.
  if (!["github.com", "bitbucket.org"].includes(path[0] ?? "")) return "";
  throw new InputError(
    `Go would look for ${module} in ${parts.slice(0, 3).join("/")}, not in ${remote}. Publish there, or set the path with --name go=<module>.`,
  );
}

function withoutMajor(module: string): string {
  return module.replace(/\/v\d+$/, "");
}
