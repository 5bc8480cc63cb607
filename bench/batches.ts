/** Batches of 1,000 into 100,000 records, beside a hand-written insert, and again without the index on scattered prices. */
import type { Contender } from "./contenders/contender.ts";
import { fill, startDiecast } from "./contenders/diecast.ts";
import { startHandwritten } from "./contenders/handwritten.ts";
import { checkTargets, median, printTable } from "./support/figures.ts";
import { Stage } from "./support/processes.ts";
import { productSpec } from "./support/products.ts";
import { recordCount } from "./support/race.ts";

const rounds = 5;
const recordsInRound = 40_000;

const unindexed = { ...productSpec, fields: productSpec.fields.map(({ index: _index, ...field }) => field) };

async function rateOf({ url }: Contender, round: number): Promise<number> {
  const start = performance.now();
  await fill(url, recordsInRound, recordCount + round * recordsInRound);
  return recordsInRound / ((performance.now() - start) / 1000);
}

export function run(): Promise<void> {
  return Stage.run(async (stage) => {
    const servers: [name: string, server: Contender, rates: number[]][] = [
      ["Diecast", await startDiecast(stage, recordCount), []],
      ["Hand-written", await startHandwritten(stage, recordCount), []],
      [
        "Diecast, with no index but the id's",
        await startDiecast(stage, recordCount, { spec: unindexed, datastore: "unindexed.db" }),
        [],
      ],
    ];
    for (let round = 0; round < rounds; round++) {
      for (const [, server, rates] of servers) rates.push(await rateOf(server, round));
    }
    printTable([["Server", "Records a second"], ...servers.map(([name, , rates]) => [name, median(rates)])]);
    checkTargets([
      ["Records a second, in batches of 1,000", median(servers[0]?.[2] ?? []), "at least", 40_000],
    ]);
  });
}
