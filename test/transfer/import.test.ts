import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { SeenKeys } from "../../src/transfer/import/seen-keys.ts";
import { tempDir } from "../support/files.ts";
import { diecast } from "../support/run.ts";
import { serveSpecs, startDiecast, type TestServer } from "../support/server.ts";
import { collectionAt, inferred } from "./support.ts";

const trade = {
  name: "Trade",
  fields: [
    { name: "book", type: "string", is_key: true },
    { name: "ticket", type: "int64", is_key: true },
    { name: "side", type: "enum", values: ["buy", "sell"], default: "buy" },
    { name: "amount", type: "decimal", min: 0 },
    { name: "reference", type: "string", unique: true },
    { name: "labels", type: "string", is_list: true },
    {
      name: "source",
      type: "object",
      fields: [
        { name: "vendor", type: "string", required: true },
        { name: "file", type: "string" },
      ],
    },
  ],
};
const note = { name: "Note", fields: [{ name: "text", type: "string" }] };
const notes = `text\n${Array.from({ length: 30 }, (_, at) => `n${at % 20}\n`).join("")}`;

const cards = '[{"record_info": {"shelf": 2}}]';

let server: TestServer;
beforeAll(async () => {
  server = await serveSpecs(
    [trade, note, { ...note, name: "Drop", retrieve: false }, (await inferred("cards.json", cards)).spec],
    ["--max-batch", "40"],
  );
});

async function emptied(plural: string) {
  const collection = collectionAt(server, plural);
  await collection.clear();
  return collection;
}

it("fills the field that was inferred for a file's own record_info", async () => {
  const collection = collectionAt(server, "cards");
  await collection.load("cards.json", cards);
  expect(await collection.records()).toMatchObject([{ record_info_2: { shelf: 2 } }]);
});

it("goes from a file to a service and back in three commands", async () => {
  const cwd = tempDir({ "books.csv": "Title;Price\n=1+1;1,50\nÉmile;2\n" });
  await diecast(["infer", "books.csv", "--out", "book.yaml"], { cwd });
  const { httpUrl, ok } = await startDiecast(["serve", "book.yaml"], { cwd });
  const url = `${httpUrl}/api/v1/books`;
  expect(await diecast(["import", "books.csv", "--to", url, "--username", "ann"], { cwd })).toEqual({
    code: 0,
    stdout: "2 created.\n",
    stderr: "",
  });
  expect((await ok("GET", "books")).payload[0]).toMatchObject({
    title: "=1+1",
    record_info: { created_by: "ann" },
  });

  const { stdout } = await diecast(["export", url, "--filter", "price < 2"]);
  expect(
    stdout
      .trimEnd()
      .split("\n")
      .map((line) => line.split(",").slice(1, 3)),
  ).toEqual([
    ["title", "price"],
    ["'=1+1", "1.50"],
  ]);
  const failed = await diecast(["export", url, "--filter", "cost < 2", "--out", "out.xlsx"], { cwd });
  expect(failed).toMatchObject({ code: 1, stderr: expect.stringContaining("cost") });
  expect(readdirSync(cwd).filter((name) => name.startsWith("out"))).toEqual([]);
});

it("matches headers loosely, and names one that matches nothing", async () => {
  const trades = await emptied("trades");
  const content = "BOOK, Ticket #,Side,Vendor,Labels,Amuont\nx,1,SELL,acme,a; b,5\n";
  await expect(trades.load("a.csv", content)).rejects.toThrow(
    /"Amuont" matches no field.*--map Amuont=amount/s,
  );
  await trades.load("a.csv", content, { map: { amuont: "amount" } });
  expect(await trades.records()).toMatchObject([
    { book: "x", ticket: "1", side: "sell", amount: "5", labels: ["a", "b"], source: { vendor: "acme" } },
  ]);
  await expect(trades.load("a.csv", "book\nx\n")).rejects.toThrow("Every record needs ticket");
  await expect(collectionAt(server, "trade").load("a.csv", content)).rejects.toThrow(
    'Did you mean "/api/v1/trades"?',
  );
});

describe("with bad rows", () => {
  const content =
    "book,ticket,amount,source.file\nx,1,5,\nx,two,5,\nx,3,-1,\nx,1.0,6,\n,5,,\nx,6,,f\nx,7,,\n";

  it("writes nothing, and names each", async () => {
    const trades = await emptied("trades");
    const { message } = await trades.load("a.csv", content, { batchSize: 1 }).catch((error) => error);
    expect(message.split("\n")).toEqual([
      expect.stringMatching(/^a.csv:3: ticket: Expected a whole number .* but got "two"\.$/),
      'a.csv:4: amount: "-1": Must be at least 0.',
      "a.csv:5: Row 2 has the same book and ticket.",
      "a.csv:6: book: Is required.",
      "a.csv:7: source.vendor: Is required.",
      expect.stringContaining("5 of 7 rows are bad, so nothing was written"),
    ]);
    expect(await trades.load("a.csv", content, { dryRun: true, skipBad: true })).toMatchObject({
      created: 2,
      bad: 5,
    });
    expect(await trades.records()).toEqual([]);
  });

  it("loads the rest, and saves them in a file that can be mended and imported", async () => {
    const trades = await emptied("trades");
    const cwd = tempDir({ "a.csv": content });
    const { stdout } = await diecast(["import", "a.csv", "--to", trades.url, "--skip-bad"], { cwd });
    expect(stdout).toBe("2 created, 5 bad. The bad rows are in a.bad.csv, with the reasons.\n");
    const bad = readFileSync(join(cwd, "a.bad.csv"), "utf8");
    expect(bad).toContain("x,1.0,6,,Row 5: Row 2 has the same book and ticket.\n");
    expect(await trades.load("b.csv", bad.replace("x,two", "x,2"), { skipBad: true })).toMatchObject({
      created: 1,
      bad: 4,
    });
    expect(existsSync(join(cwd, "b.bad.csv"))).toBe(false);
  });

  it("takes a broken line of JSON for one bad row", async () => {
    const saved: string[] = [];
    const options = { skipBad: true, badRows: (text) => void saved.push(text) };
    const result = await (await emptied("notes")).load(
      "a.jsonl",
      '{"text":"a"}\n{"text":\n{"text":"c"}\n',
      options,
    );
    expect(result).toMatchObject({ created: 2, firstBad: [{ line: 2 }] });
    expect(JSON.parse(saved.join(""))).toEqual({
      unreadable: '{"text":',
      import_error: expect.stringContaining("Row 2"),
    });
  });
});

it("finds a clash with a stored record before it writes anything", async () => {
  const trades = await emptied("trades");
  await server.create("trades", { id: "t", book: 'a*"\\', ticket: 1, reference: "r" });
  const load = (row: string) =>
    trades.load("a.csv", `book,ticket,reference\nnew,1,\n${row}\n`, { batchSize: 1 });
  await expect(load('"a*""\\",1,other')).rejects.toThrow("--upsert replaces them");
  await expect(load("b,2,r")).rejects.toThrow("Another record, t, has the same reference");
  expect(await trades.records()).toHaveLength(1);
});

it("upserts by key or id, and keeps the fields that have no column", async () => {
  const trades = await emptied("trades");
  await server.create(
    "trades",
    { id: "a", book: "x", ticket: 1, amount: "1", side: "sell" },
    { id: "b", book: "x", ticket: 2, amount: "2" },
  );
  const byKey = await trades.load("a.csv", "book,ticket,amount\nx,1,\nx,2,2\nx,3,3\n", { upsert: true });
  expect(byKey).toMatchObject({ updated: 1, unchanged: 1, created: 1 });
  await trades.load("a.csv", "id,book,ticket\nb,y,9\n", { upsert: true });
  expect(await server.get("trades", "a")).toSatisfy((it) => it.side === "sell" && it.amount === undefined);
  expect(await server.get("trades", "b")).toMatchObject({
    book: "y",
    amount: "2",
    record_info: { version: 2 },
  });
  await expect(collectionAt(server, "notes").load("a.csv", notes, { upsert: true })).rejects.toThrow(
    "neither",
  );
});

it("goes on after an interruption with no duplicates, in the file's order, and keeps equal rows", async () => {
  const collection = await emptied("notes");
  const stop = new AbortController();
  const onProgress = ({ phase, rows }) => phase === "writing" && rows >= 14 && stop.abort();
  await expect(
    collection.load("a.csv", notes, { batchSize: 7, signal: stop.signal, onProgress }),
  ).rejects.toThrow("abort");
  expect(await collection.load("a.csv", notes, { dryRun: true })).toMatchObject({
    unchanged: 14,
    created: 16,
  });
  expect(await collection.load("a.csv", `\uFEFF${notes}`)).toMatchObject({ unchanged: 14, created: 16 });
  expect((await collection.records()).map(({ text }) => text)).toEqual(notes.split("\n").slice(1, -1));
  expect(await collection.load("a.csv", "text\nn0\n")).toMatchObject({ created: 1 });
});

it("stores no row twice where the records cannot be read, and stops at a clash", async () => {
  const drops = collectionAt(server, "drops");
  await drops.load("a.csv", notes);
  expect(await drops.load("a.csv", notes)).toMatchObject({ created: 0, unchanged: 30 });
  await drops.load("a.csv", "id,text\nb,1\n");
  const clashing = "id,text\na,1\nb,2\nc,3\n";
  await expect(drops.load("a.csv", clashing)).rejects.toThrow(
    /a.csv:3: .*has the id "b".*stopped at this row/s,
  );
  expect(await drops.load("a.csv", clashing, { skipBad: true })).toMatchObject({ created: 1, bad: 2 });
});

it("halves a batch that is over the server's limit", async () => {
  expect(await collectionAt(server, "notes").load("a.csv", `text\n${"a\n".repeat(100)}`)).toMatchObject({
    created: 100,
  });
});

it("needs a token with write scope for that model alone", async () => {
  const datastore = ["--datastore", join(tempDir(), "a.db")];
  const guarded = await serveSpecs([trade, note], [...datastore, "--auth", "keys"]);
  const { stdout } = await diecast(["keys", "create", "loader", "--scope", "notes:write", ...datastore]);
  const token = stdout.trim();
  const collection = collectionAt(guarded, "notes");
  await expect(collection.load("a.csv", notes)).rejects.toThrow("--token");
  expect(await collection.load("a.csv", notes, { token })).toMatchObject({ created: 30 });
  expect(await collection.load("a.csv", notes, { token })).toMatchObject({ created: 0, unchanged: 30 });
  await expect(
    collectionAt(guarded, "trades").load("a.csv", "book,ticket\nx,1\n", { token }),
  ).rejects.toThrow("403");
});

it("tells many like keys apart", () => {
  const seen = new SeenKeys();
  const keys = Array.from({ length: 200_000 }, (_, at) => `order-${at}`);
  expect(keys.filter((key, at) => seen.lineOf(key) ?? seen.add(key, at + 1))).toEqual([]);
  expect(keys.every((key, at) => seen.lineOf(key) === at + 1)).toBe(true);
});
