// Real PostgreSQL and MongoDB servers, each in a folder of its own and on a free port of the loopback.
import { type ChildProcess, spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chownSync, existsSync, mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { freePort } from "./free-port.ts";

export type ServerKind = "PostgreSQL" | "MongoDB";

export interface DatabaseServer {
  /** The URL of a new, empty database. */
  newDatastore(): Promise<string>;
  /** Ends the server as a crash would. */
  kill(): Promise<void>;
  /** Starts it again on the same port, and waits until it takes writes. */
  start(): Promise<void>;
  remove(): Promise<void>;
}

/** The folder of a server's programs. Debian keeps PostgreSQL's off the PATH. */
export function programFolder(kind: ServerKind) {
  const debian = "/usr/lib/postgresql";
  const versions = existsSync(debian) ? readdirSync(debian).map((it) => join(debian, it, "bin")) : [];
  const program = kind === "MongoDB" ? "mongod" : "initdb";
  return [...(process.env.PATH ?? "").split(delimiter), ...versions].find((it) =>
    existsSync(join(it, program)),
  );
}

export const startDatabase = (kind: ServerKind) => (kind === "MongoDB" ? startMongo() : startPostgres());

/** A server process that can be ended and started again. `probe` rejects until it is ready. */
function supervise(
  folder: string,
  launch: () => ChildProcess,
  crash: NodeJS.Signals,
  probe: () => Promise<unknown>,
) {
  let child: ChildProcess;
  const isRunning = () => child.exitCode === null && child.signalCode === null;
  const endWithUs = () => child.kill(crash);
  process.on("exit", endWithUs);
  async function kill() {
    if (isRunning() && child.kill(crash)) await once(child, "exit");
  }
  return {
    kill,
    async start() {
      child = launch();
      for (const deadline = Date.now() + 100_000; ; await sleep(100)) {
        const error = await probe().then(
          () => undefined,
          (it) => it,
        );
        if (error === undefined) return;
        if (!isRunning() || Date.now() > deadline) throw new Error(`The server did not start: ${error}`);
      }
    },
    async remove() {
      process.off("exit", endWithUs);
      await kill();
      rmSync(folder, { recursive: true, force: true });
    },
  };
}

export const postgresPassword = "pg-s3cr3t";

async function startPostgres(): Promise<DatabaseServer> {
  const { default: pg } = await import("pg");
  const programs = programFolder("PostgreSQL") as string;
  const folder = mkdtempSync(join(tmpdir(), "diecast-postgres-"));
  // PostgreSQL does not run as root.
  const nobody = process.getuid?.() === 0 ? { uid: 65_534, gid: 65_534 } : undefined;
  if (nobody) chownSync(folder, nobody.uid, nobody.gid);
  const options = { ...nobody, cwd: folder };
  // The collation is one that does not sort by code point, as most real databases have.
  const collations = [["--locale-provider=icu", "--icu-locale=en"], []];
  const init = ["-D", "data", "-U", "diecast", "-E", "UTF8", "--locale=C", "--no-sync", "--auth=trust"];
  collations.some((it) => spawnSync(join(programs, "initdb"), [...init, ...it], options).status === 0);

  const port = await freePort();
  const url = (name: string) => `postgres://diecast:${postgresPassword}@127.0.0.1:${port}/${name}`;
  async function run(sql: string) {
    const client = new pg.Client(url("postgres"));
    await client.connect();
    await client.query(sql).finally(() => client.end());
  }
  const args = ["-D", "data", "-h", "127.0.0.1", "-p", `${port}`, "-k", "", "-N", "300"];
  const launch = () => spawn(join(programs, "postgres"), args, { ...options, stdio: "ignore" });
  // SIGQUIT ends all its processes without a checkpoint, so the next start recovers from the log.
  const server = supervise(folder, launch, "SIGQUIT", () => run("SELECT 1"));
  await server.start();
  let count = 0;
  return {
    ...server,
    async newDatastore() {
      const name = `test_${++count}`;
      await run(`CREATE DATABASE ${name}`);
      return url(name);
    },
  };
}

export async function startMongo({ standalone = false } = {}): Promise<DatabaseServer> {
  const { MongoClient } = await import("mongodb");
  const folder = mkdtempSync(join(tmpdir(), "diecast-mongodb-"));
  const host = `127.0.0.1:${await freePort()}`;
  const args = ["--dbpath", folder, "--bind_ip", "127.0.0.1", "--port", host.split(":")[1], "--nounixsocket"];
  args.push("--wiredTigerCacheSizeGB", "1", ...(standalone ? [] : ["--replSet", "rs0"]));

  async function probe() {
    const client = new MongoClient(`mongodb://${host}/?directConnection=true&serverSelectionTimeoutMS=500`);
    try {
      const admin = client.db("admin");
      const { isWritablePrimary, setName } = await admin.command({ hello: 1 });
      if (isWritablePrimary) return;
      if (!setName) await admin.command({ replSetInitiate: { _id: "rs0", members: [{ _id: 0, host }] } });
      throw new Error("it is not the primary yet");
    } finally {
      await client.close();
    }
  }
  const launch = () => spawn(join(programFolder("MongoDB") as string, "mongod"), args, { stdio: "ignore" });
  const server = supervise(folder, launch, "SIGKILL", probe);
  await server.start();
  let count = 0;
  return { ...server, newDatastore: async () => `mongodb://${host}/test_${++count}` };
}
