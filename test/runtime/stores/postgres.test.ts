import pg from "pg";
import { expect, it } from "vitest";
import { describeWithStores, newDatastore } from "../../support/datastores.ts";
import { close, open, openItems } from "./support.ts";
import { field, filled, version } from "./versions.ts";

async function sql(datastore: string, text: string) {
  const client = new pg.Client(datastore);
  await client.connect();
  return (await client.query(text).finally(() => client.end())).rows;
}

describeWithStores(["PostgreSQL"], "a PostgreSQL datastore, seen with SQL", () => {
  it("has a view with the spec's names, even ones that are alike in their first 63 bytes", async () => {
    const datastore = await newDatastore("PostgreSQL");
    const side = field(3, "side", "enum", { values: ["buy", "sell"] });
    const long = "n".repeat(63);
    const lines = field(4, "lines", "object", {
      list: true,
      fields: [side, field(1, "codes", "int32", { list: true })],
    });
    const model = version([
      side,
      lines,
      field(5, "at", "timestamp"),
      field(6, `${long}a`),
      field(7, `${long}b`),
    ]);
    const record = { id: "a", side: "sell", lines: [{ side: "buy", codes: [2, 1] }] };
    await (await openItems(datastore, model)).create({
      ...record,
      at: "2026-01-31T09:30:00Z",
      [`${long}a`]: "1",
      [`${long}b`]: "2",
    });
    const [row] = await sql(datastore, "SELECT * FROM diecast.items");
    expect(row).toMatchObject({ ...record, at: new Date("2026-01-31T09:30:00Z") });
    expect(Object.values(row).slice(-2)).toEqual(["1", "2"]);
  });

  it("says so when a view of someone else's stands in the way of a change", async () => {
    const datastore = await newDatastore("PostgreSQL");
    const { old, upgrade } = await filled(datastore, [], [{ id: "a" }]);
    await sql(datastore, "CREATE VIEW report AS SELECT id FROM diecast.items");
    await expect(upgrade([field(3, "name")])).rejects.toThrow(
      /view report depends on .* Nothing was changed/,
    );
    expect(await old.ids()).toEqual(["a"]);
  });

  it("says what a user without the right to make a schema needs, and then works in one that it is given", async () => {
    const datastore = await newDatastore("PostgreSQL");
    const asGuest = datastore.replace("//diecast:", "//guest:");
    await sql(datastore, "CREATE USER guest");
    await expect(open(asGuest)).rejects.toThrow("CREATE SCHEMA diecast AUTHORIZATION <user>");
    await sql(datastore, "CREATE SCHEMA diecast AUTHORIZATION guest");
    const { old } = await filled(asGuest, [], [{ id: "a" }]);
    expect(await old.ids()).toEqual(["a"]);
  });

  it("carries its format's version, and a newer one is refused", async () => {
    const datastore = await newDatastore("PostgreSQL");
    await close(await open(datastore));
    expect(
      await sql(datastore, "UPDATE diecast._format SET version = version + 1 RETURNING version"),
    ).toEqual([{ version: 2 }]);
    await expect(open(datastore)).rejects.toThrow(
      /^postgres:\/\/127[^@]*: .* a newer Diecast wrote it, in format 2/,
    );
  });
});
