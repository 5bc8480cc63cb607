import { MongoClient } from "mongodb";
import { expect, it, onTestFinished } from "vitest";
import { describeWithStores, newDatastore } from "../../support/datastores.ts";
import { open, openItems } from "./support.ts";
import { field, version } from "./versions.ts";

describeWithStores(["MongoDB"], "a MongoDB datastore, seen with the driver", () => {
  it("keeps values under their fields' numbers, and refuses a newer format", async () => {
    const datastore = await newDatastore("MongoDB");
    const lines = field(4, "lines", "object", { list: true, fields: [field(1, "sku")] });
    const items = await openItems(datastore, version([field(3, "name"), lines]));
    await items.create({ id: "a", name: "x", lines: [{ sku: "s" }, { sku: "t" }, { sku: "s" }] });

    const client = new MongoClient(datastore);
    onTestFinished(() => client.close());
    const document = await client.db().collection("diecast.records_1").findOne();
    expect(document).toMatchObject({ _id: "a", revision: 1, f3: "x", f4: [true], f4_1: ["s", "t"] });
    await client
      .db()
      .collection("diecast.format")
      .updateOne({ version: 1 }, { $set: { version: 2 } });
    await expect(open(datastore)).rejects.toThrow("a newer Diecast wrote it, in format 2");
  });
});
