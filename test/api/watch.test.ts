import { once } from "node:events";
import { beforeAll, expect, it } from "vitest";
import { describeOnEachStore } from "../support/datastores.ts";
import { openEvents } from "../support/events.ts";
import { grpcClient } from "../support/grpc.ts";
import { badFields } from "../support/rest.ts";
import { serveSpecs, type TestServer } from "../support/server.ts";
import { serviceOf } from "../support/specs.ts";

const note = { name: "Note", fields: [{ name: "text", type: "string" }] };
const idsOf = (changes) => changes.map(({ record }) => record.id);

describeOnEachStore("Watch", (newDatastore) => {
  let flags: string[];
  let server: TestServer;
  beforeAll(async () => {
    flags = ["--datastore", await newDatastore()];
    server = await serveSpecs([note], flags);
  });
  const watch = (query = "", headers = {}, { httpUrl } = server) =>
    openEvents(`${httpUrl}/api/v1/notes:watch${query}`, headers);

  it("sends each change as an event whose id is its cursor, and users' text stays in the data", async () => {
    await server.create("notes", { id: "before" });
    const events = await watch();
    expect(events.response.headers.get("content-type")).toBe("text/event-stream");
    expect(await events.next()).toEqual({ id: events.response.headers.get("diecast-cursor") });

    const text = "a\n\ndata: forged\r\n\u2028";
    await server.create("notes", { id: "n", text });
    await server.ok("DELETE", "notes/n?username=bob");
    for (const action of ["create", "delete"]) {
      const { id, data } = await events.next();
      expect(JSON.parse(data)).toMatchObject({ action, cursor: id, record: { text } });
    }
    events.close();
  });

  it("gives every reader each change once, in the same order, while many write", async () => {
    const readers = await Promise.all(Array.from({ length: 30 }, () => watch()));
    const batches = Array.from({ length: 30 }, (_, batch) =>
      Array.from({ length: 10 }, (_, n) => ({ id: `${batch}-${n}` })),
    );
    await Promise.all(batches.map((batch) => server.create("notes", ...batch)));
    await server.create("notes", { id: "last" });

    const [first, ...others] = await Promise.all(
      readers.map(async (reader) => idsOf(await reader.take(301))),
    );
    for (const reader of readers) reader.close();
    expect(others).toEqual(others.map(() => first));
    const inCommitOrder = batches.toSorted((a, b) => first.indexOf(a[0].id) - first.indexOf(b[0].id));
    expect(first).toEqual([...inCommitOrder.flat().map(({ id }) => id), "last"]);
  });

  it("resumes after a cursor on another replica, sees this one's writes there, and ends when that one stops", async () => {
    const events = await watch();
    await server.create("notes", { id: "r1" }, { id: "r2" });
    const [{ cursor }] = await events.take(1);
    events.close();

    const replica = await serveSpecs([note], flags);
    const byQuery = await watch(`?cursor=${cursor}`, {}, replica);
    const byHeader = await watch("?cursor=0", { "last-event-id": cursor }, replica);
    await server.create("notes", { id: "r3" });
    for (const resumed of [byQuery, byHeader]) expect(idsOf(await resumed.take(2))).toEqual(["r2", "r3"]);
    expect(await replica.stop()).toBe(0);
    expect(await byQuery.next()).toBeUndefined();
  });

  it("streams over gRPC, and says at once where it starts", async () => {
    const grpc = grpcClient(server.rpcAddress, await serviceOf(note));
    const fromNow = grpc.stream("watch", {}).on("error", () => {});
    const [cursor] = (await once(fromNow, "metadata"))[0].get("diecast-cursor");
    fromNow.cancel();

    await server.create("notes", { id: "missed" });
    const resumed = grpc.stream("watch", { cursor }).on("error", () => {});
    expect((await once(resumed, "data"))[0]).toMatchObject({
      action: 1,
      username: "ann",
      record: { id: "missed" },
    });
    resumed.cancel();
    expect((await once(grpc.stream("watch", { cursor: "x" }), "error"))[0].code).toBe(3);
  });

  it("lets a reader that stalls miss nothing", async () => {
    const stalled = await watch();
    const ids = Array.from({ length: 40 }, (_, n) => `big${n}`);
    for (const id of ids) await server.create("notes", { id, text: "x".repeat(300_000) });
    expect(idsOf(await stalled.take(ids.length))).toEqual(ids);
    stalled.close();
  });

  it.each(["x", "-1", "1.5", "999999999"])(
    "refuses the cursor %s before the stream begins",
    async (cursor) => {
      const response = await server.call("GET", `notes:watch?cursor=${cursor}`);
      expect([response.status, badFields(response)]).toEqual([400, ["cursor"]]);
    },
  );
});
