// Kills the server, and the database under it, while clients write. `npm run test:faults` is the long form.
import { setTimeout as sleep } from "node:timers/promises";
import { expect, it, onTestFinished } from "vitest";
import { postgresPassword, startDatabase, startMongo } from "../../support/database-servers.ts";
import { describeOnEachStore, describeWithStores } from "../../support/datastores.ts";
import { serveSpecs, type TestServer } from "../../support/server.ts";
import { modelWith, open, openItems, plenty } from "./support.ts";

const kills = process.env.npm_lifecycle_event === "test:faults" ? 50 : 4;
const killsPerOutage = 10;
/** The first client's batches are large enough for SQLite to commit them on a thread. */
const batchSizeOf = (mark: string) => (mark.startsWith("1/") ? 320 : 8);
const fields = [
  { name: "mark", type: "string", index: true },
  { name: "code", type: "string", unique: true },
];

/** Numbers from 0 to 1 that follow from the seed. */
function seeded(seed: number) {
  let state = seed * 7919;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
}

/** Clients that create, update and delete batches. Each request has a mark, which history keeps as its username. */
function startClients(current: () => TestServer) {
  const log = { answered: new Set<string>(), unanswered: 0, unexpected: [] as string[] };
  let isRunning = true;
  async function client(name: number) {
    const random = seeded(name);
    const batches: string[] = [];
    for (let turn = 0; isRunning; turn++) {
      const mark = `${name}/${turn}`;
      const method =
        batches.length === 0 ? "POST" : ["POST", "POST", "PUT", "PUT", "DELETE"][Math.floor(random() * 5)];
      const batch = method === "POST" ? mark : batches.splice(Math.floor(random() * batches.length), 1)[0];
      const payload = Array.from({ length: batchSizeOf(mark) }, (_, n) => ({
        id: `${batch}/${n}`,
        mark,
        code: `${mark}/${n}`,
      }));
      const response = await current()
        .call(method, "items", { username: mark, payload })
        .catch(() => undefined);
      if (response?.status === 200) {
        log.answered.add(mark);
        if (method !== "DELETE") batches.push(batch);
        continue;
      }
      if (response !== undefined && response.body.error !== "UNAVAILABLE") log.unexpected.push(response.text);
      log.unanswered++;
      await sleep(50);
    }
  }
  const clients = [1, 2, 3, 4, 5, 6].map(client);
  return {
    log,
    async progress() {
      const goal = log.answered.size + 10;
      await expect.poll(() => log.answered.size, { timeout: 50_000, interval: 5 }).toBeGreaterThan(goal);
    },
    stop() {
      isRunning = false;
      return Promise.all(clients);
    },
  };
}

async function expectIntact(datastore: string, answered: Set<string>) {
  const items = await openItems(datastore, modelWith(fields));
  const unlimited = { ...plenty, count: 10_000_000 };
  const { items: changes } = await items.collection.changes("0", unlimited);

  const batches = [];
  for (let at = 0; at < changes.length; at += batchSizeOf(changes[at].username)) {
    batches.push(changes.slice(at, at + batchSizeOf(changes[at].username)).map(({ username }) => username));
  }
  const isWhole = (marks: string[]) => marks.length === batchSizeOf(marks[0]) && new Set(marks).size === 1;
  expect(batches.filter((marks) => !isWhole(marks))).toEqual([]);
  const committed = new Set(batches.map(([mark]) => mark));
  expect(committed.size).toBe(batches.length);
  expect([...answered].filter((mark) => !committed.has(mark))).toEqual([]);

  const replayed = new Map();
  const skips = changes.filter(({ action, record }) => {
    const version = replayed.get(record.id)?.record_info.version ?? 0;
    if (action === "delete") replayed.delete(record.id);
    else replayed.set(record.id, items.json(record));
    return record.recordInfo.version !== (action === "delete" ? version : version + 1);
  });
  expect(skips).toEqual([]);
  // Read through an index, so that its entries are checked as well.
  const stored = (await items.find("mark:*", "mark", unlimited)).items.map(items.json);
  expect([stored.length, await items.count()]).toEqual([replayed.size, replayed.size]);
  for (const record of stored) expect(record).toEqual(replayed.get(record.id));
  return { changes: changes.length, unansweredButCommitted: committed.size - answered.size };
}

describeOnEachStore(`${kills} kills`, (newDatastore, kind) => {
  it("lose no answered write, leave no batch partial, and keep history and records alike", async () => {
    const database = kind === "SQLite" ? undefined : await startDatabase(kind);
    onTestFinished(() => database?.remove());
    const datastore = await (database?.newDatastore ?? newDatastore)();
    const serve = () =>
      serveSpecs([{ name: "Item", fields }], ["--datastore", datastore, "--log-level", "warn"]);
    let server = await serve();
    const clients = startClients(() => server);
    onTestFinished(clients.stop);

    const random = seeded(2026);
    for (let kill = 0; kill < kills; kill++) {
      await clients.progress();
      if (database !== undefined && kill % killsPerOutage === 1) {
        await database.kill();
        const [read, ready, alive] = await Promise.all(
          ["items/a", "/readyz", "/healthz"].map((it) => server.call("GET", it)),
        );
        expect([read.status, read.body.error, ready.status, alive.status]).toEqual([
          503,
          "UNAVAILABLE",
          503,
          200,
        ]);
        await database.start();
        // The same process recovers.
        await clients.progress();
        expect((await server.call("GET", "/readyz")).status).toBe(200);
      }
      await sleep(random() * 200);
      await server.stop("SIGKILL");
      expect(JSON.stringify(server.output)).not.toContain(postgresPassword);
      server = await serve();
    }
    await clients.progress();
    await clients.stop();
    await server.stop();

    const { answered, unanswered, unexpected } = clients.log;
    expect(unexpected).toEqual([]);
    expect(unanswered).toBeGreaterThanOrEqual(kills);
    console.log(kind, { kills, answered: answered.size, ...(await expectIntact(datastore, answered)) });
  });
});

describeWithStores(["MongoDB"], "a standalone MongoDB", () => {
  it("is refused, with the way to make it a replica set", async () => {
    const database = await startMongo({ standalone: true });
    onTestFinished(database.remove);
    await expect(open(await database.newDatastore())).rejects.toThrow(
      /--replSet rs0, and run rs\.initiate\(\)/,
    );
  });
});
