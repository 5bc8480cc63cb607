import { hash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { InputError } from "../../input/input-error.ts";
import { describeFileError } from "../../input/read-text.ts";
import { cacheFolder } from "../settings.ts";
import type { Workspace } from "../workspace.ts";

/** The last part of an address, which a template may know as its own name. */
export function sourceName(address: string): string {
  const last = basename(
    address
      .replace(/[?#].*/, "")
      .replace(/([/\\]\.git)?[/\\]*$/, "")
      .replaceAll(":", "/"),
  );
  return last.replace(/\.(git|zip)$/i, "").replace(/[^\w.-]|^\./g, "_") || "template";
}

export function cachePath(address: string): string {
  return join(cacheFolder(), "sources", `${sourceName(address)}-${hash("sha256", address).slice(0, 16)}`);
}

/** Has `make` create a draft, which takes its place in one step. No run ever sees half a download. */
export async function fillCache(
  path: string,
  make: (draft: string) => Promise<void>,
  workspace: Workspace,
): Promise<void> {
  let holder: string;
  try {
    mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
    holder = mkdtempSync(`${path}.draft-`);
  } catch (cause) {
    const reason = describeFileError(cause);
    throw new InputError(
      `${cacheFolder()}: cannot write the cache: ${reason}. Set DIECAST_HOME to another folder.`,
      { cause },
    );
  }
  workspace.defer(() => rmSync(holder, { recursive: true, force: true }));
  await make(join(holder, "draft"));
  try {
    renameSync(join(holder, "draft"), path);
  } catch (error) {
    // Another run got there first, and its copy is as good.
    if (!existsSync(path)) throw error;
  }
}

interface Refresh {
  readonly address: string;
  readonly offline: boolean;
  download(): Promise<void>;
}

/** Brings the cache of an address up to date. Returns true if that failed and the old copy must do. */
export async function refreshCache(
  { address, offline, download }: Refresh,
  { warn }: Workspace,
): Promise<boolean> {
  const isCached = existsSync(cachePath(address));
  if (offline) {
    if (isCached) return false;
    throw new InputError(`${address} is not in the cache. Run once without --offline.`);
  }
  try {
    await download();
    return false;
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    if (!isCached) throw new InputError(`Cannot fetch ${address}: ${cause.message}`, { cause });
    warn(`Cannot fetch ${address}, so its cached copy is used: ${cause.message.split("\n")[0]}`);
    return true;
  }
}
