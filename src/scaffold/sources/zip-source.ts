import { existsSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { isAbsolute, join } from "node:path";
import { describeFileError } from "../../input/file-error.ts";
import { InputError } from "../../input/input-error.ts";
import { fillCache } from "../cache.ts";
import { download } from "../download.ts";
import { detectFormat } from "../formats/formats.ts";
import { withoutCredentials } from "../git/credentials.ts";
import { listFolder } from "../template-files.ts";
import type { Workspace } from "../workspace.ts";
import { checkPlan } from "../write/check-plan.ts";
import { allOrNothing } from "../write/journal.ts";
import type { Fetched, SourceOptions } from "./fetch-source.ts";
import { maxZipBytes, readZip } from "./read-zip.ts";
import { cachePath, refreshCache, sourceName } from "./source-cache.ts";

/** Unpacks a zip, from a path or a web address, under the same rules as a project is written. */
export async function fetchZip(
  location: string,
  { offline = false, directory }: Pick<SourceOptions, "offline" | "directory">,
  workspace: Workspace,
): Promise<Fetched> {
  const address = withoutCredentials(location);
  const path = isAbsolute(location) ? location : cachePath(address);
  const save = async (draft: string): Promise<void> => writeFileSync(draft, await downloadZip(location));
  const refresh = (): Promise<void> => fillCache(path, save);
  const stale =
    !isAbsolute(location) && (await refreshCache({ address, offline, download: refresh }, workspace));

  const root = join(workspace.tempFolder(), sourceName(address));
  try {
    if (statSync(path).size > maxZipBytes) throw new Error("it is over the limit of 256 MiB");
    const { entries } = checkPlan({ entries: await readZip(readFileSync(path)) }, workspace);
    await allOrNothing(root, async (journal) => journal.write(entries));
  } catch (cause) {
    const reason = describeFileError(cause).replace(/\.$/, "");
    throw new InputError(`${address}: cannot unpack the template: ${reason}.`, { cause });
  }

  // Most archives wrap their files in one folder.
  const [only, ...others] = listFolder(root);
  const isWrapped = only?.kind === "folder" && others.length === 0 && detectFormat(root) === undefined;
  // `--directory` may start above that folder, as a listing of the archive does, or within it.
  const startsAbove =
    isWrapped &&
    directory !== undefined &&
    !existsSync(join(only.location, directory)) &&
    existsSync(join(root, directory));
  return { folder: isWrapped && !startsAbove ? only.location : root, stale };
}

async function downloadZip(location: string): Promise<Buffer> {
  const limits = { maxBytes: maxZipBytes, timeoutSeconds: 300 };
  const bytes = await download(new URL(location), limits).catch((cause: Error) => {
    throw new InputError(`${cause.message}.`, { cause });
  });
  // A sign-in page must not take the place of a good copy in the cache.
  if (bytes.toString("latin1", 0, 2) !== "PK") throw new InputError("the server did not send a zip.");
  return bytes;
}
