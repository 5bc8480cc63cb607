import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { expect, it } from "vitest";
import { openFile } from "../../../src/runtime/stores/sqlite/file.ts";
import { tempDir } from "../../support/files.ts";
import { describeWith } from "../../support/tools.ts";
import { close, modelWith, open, openItems } from "./support.ts";

const newFile = () => join(tempDir(), "test.db");
const sqlite3 = (file: string, sql: string) =>
  JSON.parse(execFileSync("sqlite3", ["-json", file, sql], { encoding: "utf8" }) || "[]");

it("syncs its write-ahead log at every commit", async () => {
  const database = await openFile(newFile());
  const settings = database.statement("SELECT * FROM pragma_journal_mode, pragma_synchronous").get();
  await database.close();
  expect(settings).toEqual(["wal", 2]);
});

it("refuses a file that is no database, and leaves it alone", async () => {
  const file = join(
    tempDir({ "notes.txt": "Some notes, long enough to be read as a header.".repeat(9) }),
    "notes.txt",
  );
  const before = readFileSync(file);
  await expect(open(file)).rejects.toThrow(/notes\.txt: cannot use this as the datastore/);
  expect(readFileSync(file)).toEqual(before);
});

it("moves slow queries off the server's thread, and gives the same answers", async () => {
  const items = await openItems(newFile(), modelWith([{ name: "text", type: "string" }]));
  const ids = Array.from({ length: 300 }, (_, n) => String(n).padStart(3, "0"));
  await items.create(...ids.map((id) => ({ id, text: "a".repeat(600) + (id.endsWith("99") ? "b" : "c") })));
  const slow = `text = "*${"a".repeat(300)}b"`;

  const answers = Promise.all([
    items.ids(slow),
    items.ids(slow, "id desc"),
    items.count(slow),
    items.count(`NOT ${slow}`),
    items.find(slow, "", { count: 10, bytes: 1 }).then(({ items, more }) => [items.length, more]),
  ]);
  expect(await Promise.race([answers, setImmediate("other work goes first")])).toBe("other work goes first");
  expect(await answers).toEqual([["099", "199", "299"], ["299", "199", "099"], 3, 297, [1, true]]);
});

it("gives the same page whether its records are small enough to be packed or not", async () => {
  const items = await openItems(newFile(), modelWith([{ name: "data", type: "bytes" }]));
  const records = [0, 1, 300, 20_000].map((size) => ({
    id: `${size}`,
    data: Buffer.alloc(size, Uint8Array.of(0, 0xff, 0xc3)).toString("base64"),
  }));
  await items.create(...records);
  for (const count of [3, 4]) {
    const page = await items.find(
      `id = (${records
        .slice(0, count)
        .map(({ id }) => `"${id}"`)
        .join(" OR ")})`,
      "data",
    );
    expect(page.items.map(items.json)).toEqual(records.slice(0, count));
  }
});

describeWith(["sqlite3"], "a SQLite file, seen by the sqlite3 shell", () => {
  it("has a view with the spec's names, readable while it is served", async () => {
    const file = newFile();
    const side = { name: "side", type: "enum", values: ["buy", "sell"] };
    const fields = [
      side,
      { name: "order", type: "uint64" },
      { name: "source", type: "object", fields: [{ name: "vendor", type: "string" }] },
      { name: "lines", type: "object", is_list: true, fields: [side, { name: "ok", type: "bool" }] },
    ];
    const items = await openItems(file, modelWith(fields));
    const lines = [{ side: "buy", ok: true }];
    await items.create({ id: "a", side: "sell", order: "7", source: { vendor: "v" }, lines });
    expect(sqlite3(file, 'SELECT id, side, "order", "source.vendor", lines FROM items')).toEqual([
      { id: "a", side: "sell", order: 7, "source.vendor": "v", lines: JSON.stringify(lines) },
    ]);
  });

  it("carries its format's version, and a newer one is refused", async () => {
    const file = newFile();
    await close(await open(file));
    expect(sqlite3(file, "PRAGMA user_version")).toEqual([{ user_version: 1 }]);
    sqlite3(file, "PRAGMA user_version = 2");
    await expect(open(file)).rejects.toThrow("a newer Diecast wrote it, in format 2");
  });

  it("is not mistaken for another program's, which stays as it was", async () => {
    const file = newFile();
    sqlite3(file, "CREATE TABLE items (name TEXT)");
    const before = readFileSync(file);
    await expect(open(file)).rejects.toThrow("it is another program's database");
    expect(readFileSync(file)).toEqual(before);
  });
});
