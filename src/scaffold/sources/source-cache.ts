import { hash } from "node:crypto";
import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import { InputError } from "../../input/input-error.ts";
import { cacheFolder } from "../cache.ts";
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
