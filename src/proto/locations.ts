// A proto is on disk or on the web. Both are URLs here, so that one search serves for both.
import { statSync } from "node:fs";
import { relative } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { InputError } from "../input/input-error.ts";
import { decodeText, readText } from "../input/read-text.ts";
import { type DownloadError, download } from "../scaffold/download.ts";
import { isInside } from "../scaffold/paths.ts";

const limits = { maxBytes: 4 * 1024 * 1024, timeoutSeconds: 30 };

export function isWebAddress(source: string): boolean {
  return /^https?:\/\//i.test(source);
}

export function locate(source: string): URL {
  if (!isWebAddress(source)) return pathToFileURL(source);
  if (!URL.canParse(source)) throw new InputError(`${source} is not a valid URL.`);
  // The address in a browser's bar is that of a page about the file.
  const page = /^https:\/\/github\.com\/([^/]+\/[^/]+)\/blob\//;
  return new URL(source.replace(page, "https://raw.githubusercontent.com/$1/"));
}

export function asFolder(url: URL): URL {
  const folder = new URL(url);
  if (!folder.pathname.endsWith("/")) folder.pathname += "/";
  return folder;
}

/** The folders above a file, the nearest first. */
export function foldersAbove(file: URL): URL[] {
  const depth = file.pathname.split("/").length - 1;
  return Array.from({ length: depth }, (_, up) => new URL(`./${"../".repeat(up)}`, file));
}

export function fileIn(folder: URL, path: string): URL {
  return new URL(`./${path.split("/").map(encodeURIComponent).join("/")}`, folder);
}

/** The path of `file` from `folder`, if it lies below it. */
export function pathFrom(folder: URL, file: URL): string | undefined {
  if (file.origin !== folder.origin || !file.pathname.startsWith(folder.pathname)) return undefined;
  return decodeURIComponent(file.pathname.slice(folder.pathname.length).replace(/%(?![\da-f]{2})/gi, "%25"));
}

/** A location as a message shows it. A URL's user and query may be secrets, so they are left out. */
export function show(url: URL): string {
  if (url.protocol !== "file:") return url.origin + url.pathname;
  const path = fileURLToPath(url);
  return (isInside(".", path) && relative(".", path)) || path;
}

/** A file's text, or nothing if there is no such file. */
export async function readIfPresent(url: URL): Promise<string | undefined> {
  if (url.protocol === "file:") return isFile(url) ? readText(show(url)) : undefined;
  const bytes = await downloadIfPresent(url);
  return bytes && decodeText(bytes, show(url));
}

function isFile(url: URL): boolean {
  try {
    return statSync(url).isFile();
  } catch {
    return false;
  }
}

/** Hosts say "no such file" with 400, 403 or 404, or with a web page. No proto starts with a tag. */
async function downloadIfPresent(url: URL): Promise<Buffer | undefined> {
  try {
    const bytes = await download(url, limits);
    return /^\s*</.test(bytes.toString("latin1", 0, 256)) ? undefined : bytes;
  } catch (cause) {
    const { status = 500, message } = cause as DownloadError;
    if (status < 500 && status !== 401 && status !== 429) return undefined;
    throw new InputError(`${show(url)}: cannot download the file: ${message}.`, { cause });
  }
}
