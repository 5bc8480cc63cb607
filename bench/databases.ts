/** Diecast on PostgreSQL and MongoDB, beside hand-written handlers on the same drivers. */
import { startDiecast } from "./contenders/diecast.ts";
import { startHandwritten } from "./contenders/handwritten.ts";
import { checkTargets, type Target } from "./support/figures.ts";
import { Stage } from "./support/processes.ts";
import { race, recordCount, titles, type Work } from "./support/race.ts";

interface DatabaseServer {
  newDatastore(): Promise<string>;
  remove(): Promise<void>;
}

/** The tests' own servers. The name is no literal, which keeps the type checker out of the tests. */
const servers = "../test/support/database-servers.ts";

export async function run(): Promise<void> {
  const { startDatabase } = (await import(servers)) as {
    startDatabase(kind: string): Promise<DatabaseServer>;
  };
  const targets: Target[] = [];
  for (const kind of ["PostgreSQL", "MongoDB"]) {
    console.log(`### ${kind}\n`);
    let database: DatabaseServer | undefined;
    await Stage.run(async (stage) => {
      // Started from here, it shares the load's core.
      database = await startDatabase(kind);
      const contenders = [
        await startDiecast(stage, recordCount, { datastore: await database.newDatastore() }),
        await startHandwritten(stage, recordCount, await database.newDatastore()),
      ];
      for (const [work, [ours = 0, limit = 0]] of Object.entries(await race(stage, contenders))) {
        targets.push([`${kind}, ${titles[work as Work]}, to hand-written`, ours / limit, "at least", 0.7]);
      }
    }).finally(() => database?.remove());
  }
  checkTargets(targets);
}
