import { InputError } from "../../input/input-error.ts";
import { writeCsvCell } from "../csv-cell.ts";
import type { Connection } from "../service/client.ts";
import { type Collection, openCollection, type Page } from "../service/collection.ts";
import type { Values } from "../service/remote-model.ts";
import { columnsOf, textIn } from "./columns.ts";

const contentTypes = {
  csv: "text/csv; charset=utf-8",
  json: "application/json",
  jsonl: "application/jsonl",
  xlsx: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
};

export interface ExportOptions extends Connection {
  readonly format: keyof typeof contentTypes;
  readonly filter?: string;
  readonly orderBy?: string;
  /** Starts CSV with a byte-order mark, without which Excel takes it for a code page. */
  readonly bom?: boolean;
  readonly onProgress?: (progress: { rows: number }) => void;
}

export interface Download {
  readonly fileName: string;
  readonly contentType: string;
  /** Fetches each page as the one before is taken. If it throws, what came before is not the whole. */
  readonly body: AsyncIterable<Uint8Array>;
}

/** Resolves once the first page is in, so that a bad URL, token or filter is known before anything is sent on. */
export async function exportRecords(options: ExportOptions): Promise<Download> {
  const { format, filter = "", orderBy = "" } = options;
  const collection = await openCollection(options);
  if (!collection.offers.retrieve)
    throw new InputError(`The service has retrieve turned off for ${collection.plural}.`);
  const fetchPage = (token: string): Promise<Page> =>
    collection.list({ filter, order_by: orderBy, page_size: "1000", page_token: token });
  let page: Page | undefined = await fetchPage("");

  async function* pages(): AsyncIterable<Values[]> {
    for (let rows = 0; page !== undefined; ) {
      // The server finds the next page while this one is written.
      const next = page.next_page_token ? fetchPage(page.next_page_token) : undefined;
      next?.catch(() => {});
      yield page.payload;
      rows += page.payload.length;
      options.onProgress?.({ rows });
      page = await next;
    }
  }

  const writers = {
    csv: (): Download["body"] => writeCsv(pages(), collection, options.bom ?? false),
    json: (): Download["body"] => writeJsonList(pages()),
    jsonl: (): Download["body"] => writeJsonLines(pages()),
    xlsx: async (): Promise<Download["body"]> =>
      (await import("./write-xlsx.ts")).writeXlsx(pages(), collection),
  };
  return {
    fileName: `${collection.plural}.${format}`,
    contentType: contentTypes[format],
    body: await writers[format](),
  };
}

async function* writeCsv(
  pages: AsyncIterable<Values[]>,
  { fields }: Collection,
  bom: boolean,
): AsyncIterable<Uint8Array> {
  const columns = columnsOf(fields);
  yield Buffer.from(`${bom ? "\uFEFF" : ""}${columns.map(({ path }) => path).join(",")}\n`);
  for await (const records of pages) {
    const lines = records.map(
      (record) => `${columns.map((column) => writeCsvCell(textIn(record, column))).join(",")}\n`,
    );
    yield Buffer.from(lines.join(""));
  }
}

async function* writeJsonList(pages: AsyncIterable<Values[]>): AsyncIterable<Uint8Array> {
  let written = 0;
  yield Buffer.from("[");
  for await (const records of pages)
    yield Buffer.from(
      records.map((record) => `${written++ > 0 ? "," : ""}\n${JSON.stringify(record)}`).join(""),
    );
  yield Buffer.from("\n]\n");
}

async function* writeJsonLines(pages: AsyncIterable<Values[]>): AsyncIterable<Uint8Array> {
  for await (const records of pages)
    yield Buffer.from(records.map((record) => `${JSON.stringify(record)}\n`).join(""));
}
