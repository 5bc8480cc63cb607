import { isUtf8 } from "node:buffer";
import { buffer } from "node:stream/consumers";
import { crc32 } from "node:zlib";
import yauzl from "yauzl";
import { isGitFolder } from "../paths.ts";
import type { PlannedEntry } from "../template.ts";

/** Packed or unpacked. */
export const maxZipBytes = 256 * 1024 * 1024;

/** What a zip holds, with its modes and links. A failure's message is a clause. */
export async function readZip(bytes: Buffer): Promise<PlannedEntry[]> {
  // Many programs write names in UTF-8 and do not say so.
  const options = { decodeStrings: false };
  const zip = await yauzl.fromBufferPromise(bytes, options).catch((cause: unknown) => {
    throw new Error("it is not a zip file, or not a whole one", { cause });
  });
  const members = (await listEntries(zip)).filter((entry) => {
    const parts = pathOf(entry).split("/");
    return parts[0] !== "__MACOSX" && !parts.some(isGitFolder);
  });
  const total = members.reduce((sum, { uncompressedSize }) => sum + uncompressedSize, 0);
  if (total > maxZipBytes) throw new Error("it unpacks to more than the limit of 256 MiB");

  const planned: PlannedEntry[] = [];
  for (const entry of members) planned.push(await unpack(zip, entry));
  return planned;
}

async function listEntries(zip: yauzl.ZipFile): Promise<yauzl.Entry[]> {
  const entries: yauzl.Entry[] = [];
  try {
    for await (const entry of zip.eachEntry()) entries.push(entry);
  } catch (cause) {
    throw new Error("the zip is damaged", { cause });
  }
  return entries;
}

function pathOf({ fileNameRaw: name }: yauzl.Entry): string {
  return name.toString(isUtf8(name) ? "utf8" : "latin1").replaceAll("\\", "/");
}

async function unpack(zip: yauzl.ZipFile, entry: yauzl.Entry): Promise<PlannedEntry> {
  const path = pathOf(entry);
  if (path.endsWith("/")) return { kind: "folder", path };
  if (entry.isEncrypted()) throw new Error("it needs a password. Unpack it, and use the folder");
  if (!entry.canDecodeFileData())
    throw new Error(`${path} is not deflated. Unpack the zip, and use the folder`);

  const content = await zip
    .openReadStreamPromise(entry)
    .then(buffer)
    .catch(() => undefined);
  if (content === undefined || crc32(content) !== entry.crc32) throw new Error(`${path} is damaged`);
  // A Unix mode, or 0 from a system that has none.
  const mode = entry.externalFileAttributes >>> 16;
  if ((mode & 0o170000) === 0o120000) return { kind: "link", path, target: content.toString() };
  return { kind: "file", path, content, mode: mode & 0o777 || 0o644 };
}
