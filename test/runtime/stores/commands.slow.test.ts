// The datastore as an operator meets it: through `diecast`, with real specs.
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { postgresPassword } from "../../support/database-servers.ts";
import { describeOnEachStore, describeWithStores, newDatastore } from "../../support/datastores.ts";
import { tempDir } from "../../support/files.ts";
import { restClient } from "../../support/rest.ts";
import { diecast } from "../../support/run.ts";
import { serveSpecs } from "../../support/server.ts";

const [name, size] = [
  { name: "name", type: "string" },
  { name: "size", type: "int32" },
];
const serve = (datastore: string, fields: object[], ...flags: string[]) =>
  serveSpecs([{ name: "Item", fields }], ["--datastore", datastore, ...flags]);

describeOnEachStore("serve, with a changed spec", (newDatastore) => {
  it("keeps a renamed field's data, and refuses what would move, break or lose data", async () => {
    const datastore = await newDatastore();
    const old = await serve(datastore, [name, size]);
    await old.create("items", { id: "a", name: "x", size: 1 }, { id: "b", name: "x" });

    const refusals = [
      [
        [name, { name: "note", type: "string" }, size],
        /Write these.*name: sequence: 3\s+note: sequence: 5\s+size: sequence: 4/s,
      ],
      [
        [
          { ...name, unique: true },
          { ...size, required: true },
        ],
        /1 record would lack it: "b".*2 records would share.*: "a", "b"/s,
      ],
      [[name], /"size" is removed. 1 record would lose a value: "a".*--allow-data-loss/s],
    ];
    for (const [fields, message] of refusals) await expect(serve(datastore, fields)).rejects.toThrow(message);
    expect(await old.get("items", "a")).toMatchObject({ name: "x", size: 1 });

    const title = { ...name, name: "title", sequence: 3 };
    const note = { name: "note", type: "string", sequence: 5 };
    const current = await serve(datastore, [title, note], "--allow-data-loss");
    await current.ok("PATCH", "items/a", { username: "ann", payload: [{ note: "new" }] });
    await old.ok("PUT", "items/a", { username: "bob", payload: [{ name: "y" }] });
    expect(await current.get("items", "a")).toMatchObject({
      title: "y",
      note: "new",
      record_info: { version: 3 },
    });
    expect(await current.get("items", "b")).toMatchObject({ title: "x" });
    expect(current.output.stderr).toContain('\\"size\\" is removed. 1 record');

    await expect(serve(datastore, [title, note, { name: "weight", type: "int32" }])).rejects.toThrow(
      /"weight" has the number 4, which was given to "size".* write sequence: 6/,
    );
    await Promise.all([old.stop(), current.stop()]);
  });
});

it("forgets history past its retention, but not the record, and tells an old cursor so", async () => {
  const server = await serve(await newDatastore("SQLite"), [name], "--history-retention", "1s");
  await server.create("items", { id: "a" });
  await expect
    .poll(async () => (await server.ok("GET", "items/a/history")).changes, { timeout: 60_000 })
    .toEqual([]);
  expect(await server.ids("items")).toEqual(["a"]);
  expect((await server.call("GET", "items:watch?cursor=0")).body.error).toBe("OUT_OF_RANGE");
  expect(await server.stop()).toBe(0);
});

it("backs up a file that is being written to, as of one moment, and overwrites nothing", async () => {
  const [datastore, folder] = [await newDatastore("SQLite"), tempDir()];
  const server = await serve(datastore, [name]);
  const batch = Array.from({ length: 10 }, () => ({}));
  await server.create("items", ...batch);
  let isDone = false;
  const backUp = () => diecast(["backup", join(folder, "saved.db"), "--datastore", datastore]);
  const saving = backUp().finally(() => {
    isDone = true;
  });
  while (!isDone) await server.create("items", ...batch);
  expect([(await saving).code, readdirSync(folder)]).toEqual([0, ["saved.db"]]);
  expect(await backUp()).toMatchObject({ code: 1, stderr: expect.stringContaining("exists already") });

  const restored = await serve(join(folder, "saved.db"), [name]);
  const total = Number((await restored.ok("GET", "items?count=true")).total_size);
  expect([total >= 10, total % 10]).toEqual([true, 0]);
  await restored.create("items", {});
});

describeWithStores(["PostgreSQL", "MongoDB"], "copy", () => {
  it("takes a service and its API keys through every store, and shows no password", async () => {
    const [file, postgres, mongo] = await Promise.all(
      (["SQLite", "PostgreSQL", "MongoDB"] as const).map(newDatastore),
    );
    const first = await serve(file, [name]);
    const records = await first.create("items", { name: "x" }, { name: "y" });
    await first.stop();
    const made = await diecast(["keys", "create", "reader", "--scope", "read", "--datastore", file]);
    const token = /dck_\w+/.exec(made.stdout)?.[0];

    for (const [from, to] of [
      [file, postgres],
      [postgres, mongo],
    ]) {
      const { code, stdout, stderr } = await diecast(["copy", "--from", from, "--to", to]);
      expect([code, stderr]).toEqual([0, expect.stringContaining("item.Item: records 2/2")]);
      expect(stdout).toMatch(/item.Item: 2 records, 2 changes\n.*and verified/s);
      expect(stdout + stderr).not.toContain(postgresPassword);
    }

    const { hostname, port, pathname } = new URL(mongo);
    const flags = ["--dsa", hostname, "--dsp", port, "--dsn", pathname.slice(1), "--auth", "keys"];
    const last = await serveSpecs([{ name: "Item", fields: [name] }], flags);
    const reader = restClient(last.httpUrl, { authorization: `Bearer ${token}` });
    expect((await reader.ok("GET", "items")).payload).toEqual(records);

    const failed = await diecast(["copy", "--from", `${postgres}_missing`, "--to", mongo]);
    expect(failed.stderr).toMatch(
      /^postgres:\/\/127[^@]*: cannot use this as the datastore: database .* does not exist/,
    );
  });
});
