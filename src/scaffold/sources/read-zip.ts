/** Reads a zip from its central directory, which alone has the modes and tells links from files. */
import { isUtf8 } from "node:buffer";
import { crc32, inflateRawSync } from "node:zlib";
import { isGitFolder } from "../paths.ts";
import type { PlannedEntry } from "../template.ts";

/** Packed or unpacked. */
export const maxZipBytes = 256 * 1024 * 1024;

interface Member {
  readonly path: string;
  /** A Unix mode, or 0 from a system that has none. */
  readonly mode: number;
  readonly size: number;
  /** Its record in the central directory. */
  readonly header: Buffer;
}

export function readZip(zip: Buffer): PlannedEntry[] {
  try {
    const members = listMembers(zip).filter(
      ({ path }) => !path.startsWith("__MACOSX/") && !path.split("/").some(isGitFolder),
    );
    const total = members.reduce((sum, { size }) => sum + size, 0);
    if (total > maxZipBytes) throw new Error("it unpacks to more than the limit of 256 MiB");
    return members.map((member): PlannedEntry => {
      const { path, mode } = member;
      if (path.endsWith("/")) return { kind: "folder", path };
      const content = unpack(zip, member);
      if ((mode & 0o170000) === 0o120000) return { kind: "link", path, target: content.toString() };
      return { kind: "file", path, content, mode: mode & 0o777 || 0o644 };
    });
  } catch (cause) {
    // Node's own errors have a code. They mean an offset past the end, or data that does not inflate.
    throw cause instanceof Error && "code" in cause ? new Error("the zip is damaged", { cause }) : cause;
  }
}

function listMembers(zip: Buffer): Member[] {
  const end = zip.lastIndexOf("PK\x05\x06", undefined, "latin1");
  if (end < 0) throw new Error("it is not a zip file, or not a whole one");
  const count = zip.readUInt16LE(end + 10);
  let offset = zip.readUInt32LE(end + 16);
  if (count === 0xffff || offset === 0xffffffff)
    throw new Error("it is a Zip64 archive. Unpack it, and use the folder");

  return Array.from({ length: count }, () => {
    const header = zip.subarray(offset);
    const name = header.subarray(46, 46 + header.readUInt16LE(28));
    offset += 46 + name.length + header.readUInt16LE(30) + header.readUInt16LE(32);
    const path = name.toString(isUtf8(name) ? "utf8" : "latin1").replaceAll("\\", "/");
    return { path, mode: header.readUInt16LE(40), size: header.readUInt32LE(24), header };
  });
}

function unpack(zip: Buffer, { path, size, header }: Member): Buffer {
  const method = header.readUInt16LE(10);
  if (header.readUInt16LE(8) & 1) throw new Error("it needs a password. Unpack it, and use the folder");
  if (method !== 0 && method !== 8)
    throw new Error(`${path} is not deflated. Unpack the zip, and use the folder`);

  const local = header.readUInt32LE(42);
  const start = local + 30 + zip.readUInt16LE(local + 26) + zip.readUInt16LE(local + 28);
  const packed = zip.subarray(start, start + header.readUInt32LE(20));
  const content = method === 0 ? packed : inflateRawSync(packed, { maxOutputLength: size + 1 });
  if (content.length !== size || crc32(content) !== header.readUInt32LE(16))
    throw new Error(`${path} is damaged`);
  return content;
}
