/**
 * The merge base: what the template last made. A merge only asks of its base which lines it shares
 * with each side, so the record keeps a fingerprint of every line and none of the text. It needs
 * neither the old template nor the old Diecast, and a generated key cannot be read out of it.
 */
import { hash } from "node:crypto";
import { bytesOf } from "../write/project-file.ts";
import type { OutputFile } from "../write/write-plan.ts";

export interface BaseFile {
  /** Of a text file: its lines' fingerprints, run together. */
  readonly lines?: string;
  /** Of a file that is never merged: the fingerprint of the whole. */
  readonly whole?: string;
  readonly link?: boolean;
  readonly executable?: boolean;
}

/** 48 bits. Two lines are only ever compared within one file. */
const width = 8;

/** In place of a line that holds a secret answer, whose fingerprint would let guesses be tested. */
export const withheld = "-".repeat(width);

/** A line here is bytes, as Latin-1, so that text merges in any encoding that keeps ASCII. */
export function fingerprint(line: string): string {
  // A checkout may change line ends, and that is no edit.
  return hash("sha256", line.endsWith("\r") ? line.slice(0, -1) : line, "base64").slice(0, width);
}

export function fingerprintsOf({ lines = "" }: BaseFile): string[] {
  return Array.from({ length: lines.length / width }, (_, index) =>
    lines.slice(index * width, (index + 1) * width),
  );
}

/** A file's lines, or undefined if it cannot be merged by line. */
export function linesOf(file: OutputFile): string[] | undefined {
  if (file.kind === "link" || file.replace) return undefined;
  const bytes = bytesOf(file);
  return bytes.includes(0) ? undefined : bytes.toString("latin1").split("\n");
}

export function wholeFingerprint(file: OutputFile): string {
  const bytes = bytesOf(file);
  return hash(
    "sha256",
    bytes.includes(0) ? bytes : bytes.toString("latin1").replaceAll("\r\n", "\n"),
    "base64",
  );
}

export function isExecutable(file: OutputFile): boolean {
  return file.kind === "file" && (file.mode & 0o100) !== 0;
}

export function toBaseFile(file: OutputFile, secrets: readonly string[]): BaseFile {
  const flags = {
    ...(file.kind === "link" && { link: true }),
    ...(isExecutable(file) && { executable: true }),
  };
  const lines = linesOf(file);
  if (lines === undefined) return { whole: wholeFingerprint(file), ...flags };
  const hidden = secrets.map((secret) => Buffer.from(secret).toString("latin1"));
  const prints = lines.map((line) =>
    hidden.some((secret) => line.includes(secret)) ? withheld : fingerprint(line),
  );
  return { lines: prints.join(""), ...flags };
}
