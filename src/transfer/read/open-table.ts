import { open, stat } from "node:fs/promises";
import { extname } from "node:path";
import { unreadable } from "../../input/file-error.ts";
import { InputError } from "../../input/input-error.ts";
import type { Reading } from "../reading.ts";
import { openCsv } from "./csv-table.ts";
import { openJson } from "./json-table.ts";
import type { Table } from "./table.ts";
import { openText, type TextFile } from "./text-file.ts";

/** A file, and what its content shows it to be. Extensions lie: many an `.xls` is tab-separated text. */
export type Source =
  | { readonly format: "xlsx"; readonly path: string; readonly name: string }
  | { readonly format: "csv" | "json" | "jsonl"; readonly file: TextFile };

export async function openSource(path: string, reading: Reading): Promise<Source> {
  const name = reading.fileName ?? path;
  const head = await readHead(path, name);
  const signature = head.toString("hex", 0, 4);
  if (signature === "504b0304") return { format: "xlsx", path, name };
  if (signature === "d0cf11e0")
    throw new InputError(
      `${name}: This is an old .xls workbook, or one with a password. Save it as .xlsx without one.`,
    );
  if (signature.startsWith("1f8b"))
    throw new InputError(`${name}: This file is compressed. Unpack it first.`);

  const file = await openText(path, name, head, reading);
  const start = head.toString("latin1").replace(/^[\xEF\xBB\xBF\xFE\xFF]+|[\s\0]/g, "");
  if (/^(?:%PDF|PAR1|<\?xml|<!doctype|<html|<table)/i.test(start))
    throw new InputError(`${name}: This is not CSV, JSON or .xlsx. Save it as one of them.`);
  const declared = reading.format ?? extname(name).slice(1).toLowerCase();
  if (declared === "jsonl" || declared === "ndjson") return { format: "jsonl", file };
  const isJson = declared === "json" || (reading.format === undefined && /^\[?\{"/.test(start));
  return { format: isJson ? "json" : "csv", file };
}

/** `fieldNames` are loose names that help to find the header. */
export async function openTable(
  source: Source,
  reading: Reading,
  fieldNames?: ReadonlySet<string>,
): Promise<Table> {
  if (source.format === "csv") return openCsv(source.file, reading, fieldNames);
  if (source.format !== "xlsx")
    return openJson(source.file, { ...reading, format: source.format }, fieldNames);
  const { openXlsx } = await import("./xlsx/xlsx-table.ts");
  return openXlsx(source, reading, fieldNames);
}

async function readHead(path: string, name: string): Promise<Buffer> {
  try {
    const info = await stat(path);
    if (!info.isFile() && !info.isDirectory())
      throw new Error("it is a pipe, and must be read twice. Save it first");
    const handle = await open(path);
    const { buffer, bytesRead } = await handle.read().finally(() => handle.close());
    return buffer.subarray(0, bytesRead);
  } catch (cause) {
    throw unreadable(name, cause);
  }
}
