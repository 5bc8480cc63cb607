import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { SharedStrings } from "../../src/transfer/read/xlsx/shared-strings.ts";
import { tempDir } from "../support/files.ts";
import { run } from "../support/run.ts";
import { serveSpecs, type TestServer } from "../support/server.ts";
import { describeWith } from "../support/tools.ts";
import { collectionAt, inferred, saved } from "./support.ts";

const types = {
  name: "string",
  code: "string",
  price: "decimal",
  big: "int64",
  paid: "bool",
  day: "date",
  at: "timestamp",
  opens: "string",
};
const record = {
  id: "7",
  name: "=Émile & <co>",
  code: "00123",
  price: "12.50",
  big: "9007199254740993",
  paid: true,
  day: "2024-02-03",
  at: "2024-02-03T09:30:15Z",
  opens: "08:15:00",
};

const writeWorkbooks = `
import datetime as dt, openpyxl
from openpyxl.utils.datetime import CALENDAR_MAC_1904
def book(name, change=lambda book: None):
    book = openpyxl.Workbook()
    sheet = book.active
    sheet["B1"] = "Orders of the year"
    sheet.merge_cells("B1:E1")
    rows = [["ID", "Name", "Code", "Price", "Big", "Paid", "Day", "At", "Opens"], [],
            [7, "=Émile & <co> ", 123, 12.5, "9007199254740993", True, dt.date(2024, 2, 3), dt.datetime(2024, 2, 3, 9, 30, 15), dt.time(8, 15)]]
    for line, row in enumerate(rows, 3):
        for column, value in enumerate(row, 2): sheet.cell(line, column, value)
    sheet["C5"].data_type = "s"
    for cell, code in [("D5", "00000"), ("E5", '#,##0.00 "days"'), ("H5", "[$-409]mmm d, yy;@")]: sheet[cell].number_format = code
    change(book)
    book.save(name)
book("plain.xlsx")
book("mac.xlsx", lambda book: setattr(book, "epoch", CALENDAR_MAC_1904))
book("cover.xlsx", lambda book: book.create_sheet("Cover", 0).append(["Read me"]))
book("two.xlsx", lambda book: book.copy_worksheet(book.active))
book("formula.xlsx", lambda book: book.active.cell(5, 5, "=1+1"))
`;

const readWorkbook = `
import json, openpyxl, sys
print(json.dumps({name.value: [cell.data_type, str(cell.value)] for name, cell in zip(*openpyxl.load_workbook(sys.argv[1]).active.rows)}))
`;

describeWith(["openpyxl"], "workbooks, against openpyxl", () => {
  const cwd = tempDir();
  const workbook = (name: string) => readFileSync(join(cwd, name));
  let server: TestServer;
  let orders: ReturnType<typeof collectionAt>;
  beforeAll(async () => {
    expect((await run("python3", ["-c", writeWorkbooks], { cwd })).stderr).toBe("");
    server = await serveSpecs([
      { name: "Order", fields: Object.entries(types).map(([name, type]) => ({ name, type })) },
    ]);
    orders = collectionAt(server, "orders");
  });

  it.each([
    ["plain.xlsx", undefined],
    ["mac.xlsx", undefined],
    ["cover.xlsx", undefined],
    ["two.xlsx", "sheet copy"],
  ])("reads %s", async (name, sheet) => {
    expect((await inferred(name, workbook(name), { sheet })).types).toEqual(types);
    await orders.clear();
    await orders.load(name, workbook(name), { sheet });
    expect(await orders.records()).toEqual([record]);
  });

  it("asks which of two tables is meant, and refuses a formula that has no result", async () => {
    await expect(orders.load("a.xlsx", workbook("two.xlsx"))).rejects.toThrow('--sheet "Sheet Copy"');
    await expect(orders.load("a.xlsx", workbook("formula.xlsx"))).rejects.toThrow("The formula in E5");
  });

  it("writes numbers and dates as such, and formulas and long numbers as text", async () => {
    await orders.clear();
    await server.create("orders", record);
    const { stdout, stderr } = await run("python3", [
      "-c",
      readWorkbook,
      saved("a.xlsx", await orders.exported("xlsx")),
    ]);
    expect(stderr).toBe("");
    expect(JSON.parse(stdout)).toMatchObject({
      name: ["s", record.name],
      code: ["s", "00123"],
      price: ["n", "12.5"],
      big: ["s", record.big],
      paid: ["b", "True"],
      day: ["d", "2024-02-03 00:00:00"],
    });
  });

  it("refuses text that no cell can hold", async () => {
    await server.create("orders", { id: "long", name: "a".repeat(32_768) });
    await expect(orders.exported("xlsx")).rejects.toThrow('"long", name is longer than the 32767 characters');
  });
});

it("finds shared strings again after they have gone to disk", () => {
  const strings = new SharedStrings();
  const text = (index: number) => `é${index}`.padEnd(200, "x");
  for (let index = 0; index < 50_000; index++) strings.add(text(index));
  for (const index of [0, 49_999, 30_000, 255, 256, 45_678]) expect(strings.get(index)).toBe(text(index));
  strings.close();
});
