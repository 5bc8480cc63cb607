import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { SpecService } from "../../src/runtime/gen/diecast/studio_pb.ts";
import { openRecords } from "../../src/runtime/records/records.ts";
import { updateRecords } from "../../src/runtime/records/write.ts";
import { defaultLimits } from "../../src/runtime/schema/limits.ts";
import { openStore } from "../../src/runtime/stores/open-store.ts";
import { specModel } from "../../src/studio/specs/stored-spec.ts";
import { projectRoot, tempDir } from "../support/files.ts";
import { grpcClient } from "../support/grpc.ts";
import { badFields } from "../support/rest.ts";
import { bearer, field, startStudio } from "./support.ts";

const numbers = ({ fields }) => Object.fromEntries(fields.map(({ name, sequence }) => [name, sequence]));

describe("the specs API", () => {
  let studio: Awaited<ReturnType<typeof startStudio>>;
  const put = (id, spec, options = {}) =>
    studio.admin.call("PUT", `specs/${id}`, { payload: [spec], ...options });
  beforeAll(async () => {
    studio = await startStudio();
  });

  it("takes a spec file as it is, and serves it at once", async () => {
    const file = JSON.parse(readFileSync(join(projectRoot, "examples/dope.json"), "utf8"));
    const [saved] = await studio.admin.create("specs", {
      $schema: "spec.schema.json",
      ...file,
      tags: ["demo"],
    });
    expect(saved).toMatchObject({
      ...file,
      id: "super.dope",
      plural: "dopes",
      record_info: { created_by: "admin", version: 1 },
    });
    expect(await studio.create("dopes", { dope_1: "a" })).toMatchObject([{ dope_1: "a" }]);
    expect((await studio.call("GET", "/openapi.json")).text).toContain("a list of words");
    expect(await studio.admin.ids("specs", { filter: "tags:demo" })).toEqual(["super.dope"]);
  });

  it("does the same over gRPC", async () => {
    const client = grpcClient(studio.rpcAddress, SpecService, bearer);
    await client.json("create", { payload: [{ name: "Memo", fields: [field("text")] }] });
    await client.json("patch", { id: "memo.memo", payload: [{ tags: ["x"] }] });
    const { changes } = await client.json("history", { id: "memo.memo" });
    expect(changes).toMatchObject([
      { action: "create", username: "admin" },
      { record: { tags: ["x"], fields: [{ name: "text" }] } },
    ]);
    expect((await studio.call("GET", "memos")).status).toBe(200);
    await expect(grpcClient(studio.rpcAddress, SpecService).json("retrieve", {})).rejects.toMatchObject({
      code: 16,
    });
  });

  it("keeps limits and defaults that a double would change", async () => {
    const fields =
      '{"name":"n","type":"int64","max":"9223372036854775806"},{"name":"d","type":"decimal","default":1.50,"min":0}';
    const { payload } = await studio.admin.ok(
      "POST",
      "specs",
      `{"payload":[{"name":"Exact","fields":[${fields}]}]}`,
    );
    expect(payload[0].fields).toMatchObject([{ max: "9223372036854775806" }, { default: "1.50", min: 0 }]);
    expect(await studio.create("exacts", { n: "9223372036854775806" })).toMatchObject([{ d: "1.50" }]);
    await expect(studio.create("exacts", { n: "9223372036854775807" })).rejects.toThrow("400");
  });

  it.each([
    [{ name: "Spec" }, "plural"],
    [{ name: "Other", plural: "Dopes" }, "plural"],
    [{ name: "Other", plural: "diecast_keys" }, "plural"],
    [{ name: "DopeService", package: "super" }, "name"],
    [{ name: "Other", id: "another.id" }, "id"],
    [{ name: "<b>" }, "name"],
    [{ name: "Other", fields: [field("a"), field("b", "text")] }, "fields[1].type"],
  ])("refuses %j, and with it the whole request", async (spec, place) => {
    const payload = [
      { name: "Fine", fields: [field("a")] },
      { fields: [field("a")], ...spec },
    ];
    expect(badFields(await studio.admin.call("POST", "specs", { payload }))).toEqual([`payload[1].${place}`]);
    expect((await studio.call("GET", "fines")).status).toBe(404);
  });

  it("refuses a second spec with an id, a stale version and a new name", async () => {
    const memo = { name: "Memo", fields: [field("text")] };
    expect((await studio.admin.call("POST", "specs", { payload: [memo] })).body.error).toBe("ALREADY_EXISTS");
    expect((await put("memo.memo", { ...memo, record_info: { version: 1 } })).body.error).toBe("ABORTED");
    expect(badFields(await put("memo.memo", { ...memo, name: "MEMO" }))).toEqual(["payload[0].name"]);
  });

  it("keeps each field's number, and says what a change would cost before it loses data", async () => {
    await studio.admin.create("specs", { name: "Note", fields: [field("a"), field("b")] });
    await studio.create("notes", { id: "1", a: "A", b: "B" }, { id: "2", a: "A" });
    const next = { name: "Note", fields: [field("c"), field("a")] };

    const { changes } = await studio.admin.ok("POST", "specs:check", {
      id: "note.note",
      payload: [next],
      plan: true,
    });
    expect(changes).toContainEqual(
      expect.objectContaining({ path: "b", outcome: "loses-data", touched: 1, breaks: ["grpc", "json"] }),
    );
    expect((await put("note.note", next)).body).toMatchObject({
      error: "FAILED_PRECONDITION",
      message: expect.stringContaining("allow_data_loss"),
    });
    expect(await studio.get("notes", "1")).toMatchObject({ b: "B" });

    const [saved] = (await put("note.note", next, { allow_data_loss: true })).body.payload;
    expect([numbers(saved), saved.reserved]).toEqual([{ c: 5, a: 3 }, [4]]);
    expect(await studio.get("notes", "1")).toEqual({ record_info: expect.anything(), id: "1", a: "A" });
  });

  it("keeps a deleted spec's records unless asked", async () => {
    const spec = { name: "Pet", fields: [field("name")] };
    await studio.admin.create("specs", spec);
    await studio.create("pets", { id: "rex", name: "Rex" });
    await studio.admin.ok("DELETE", "specs/pet.pet");
    expect((await studio.call("GET", "pets")).status).toBe(404);
    await studio.admin.create("specs", { ...spec, fields: [field("age", "int32"), ...spec.fields] });
    expect(await studio.get("pets", "rex")).toMatchObject({ name: "Rex" });
    await studio.admin.ok("DELETE", "specs/pet.pet?delete_records=true");
    const [fresh] = await studio.admin.create("specs", { ...spec, fields: [field("other")] });
    expect([numbers(fresh), await studio.ids("pets")]).toEqual([{ other: 3 }, []]);
  });
});

it("adds new spec files at start, lets stored specs stand, and serves the rest beside a broken one", async () => {
  const cwd = tempDir({
    "specs/a.yaml": "name: Ant\nfields: [{name: a, type: string}]",
    "specs/b.yaml": "name: Bee\nfields: [{name: b, type: string}]",
  });
  const first = await startStudio(["specs"], cwd);
  expect(first.output.stdout).toContain(`${first.httpUrl}/#token=the-admin-token`);
  expect(first.output.stdout).not.toContain("Notice");
  await first.stop();

  const store = await openStore(join(cwd, "data/diecast.db"));
  await store.prepare([specModel]);
  const specs = openRecords(specModel, store, defaultLimits);
  const payload = [{ ...(await specs.collection.get("bee.bee")), descriptors: new Uint8Array([255]) }];
  await updateRecords(specs, { username: "test", id: "", payload });
  await store.close();
  writeFileSync(join(cwd, "specs/a.yaml"), "name: Ant\nfields: [{name: other, type: string}]");

  const second = await startStudio(["specs"], cwd);
  expect(second.output.stdout.match(/Notice: .*/g)).toEqual([
    expect.stringContaining("a.yaml differs from the stored spec ant.ant"),
    expect.stringContaining("bee.bee is not served"),
  ]);
  expect(await second.create("ants", { a: "stands" })).toHaveLength(1);

  const broken = await second.admin.get("specs", "bee.bee");
  expect(broken.problem).toContain("Save it again");
  await second.admin.ok("PUT", "specs/bee.bee", { payload: [broken] });
  expect(await second.create("bees", { b: "mended" })).toHaveLength(1);
});
