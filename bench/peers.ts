/** Diecast on SQLite, beside two instant backends and beside hand-written handlers. `CHART=file.svg` draws the rates. */
import { writeFileSync } from "node:fs";
import type { Contender } from "./contenders/contender.ts";
import { startDiecast } from "./contenders/diecast.ts";
import { startHandwritten } from "./contenders/handwritten.ts";
import { startPlatformatic } from "./contenders/platformatic.ts";
import { startPocketBase } from "./contenders/pocketbase.ts";
import { barChart } from "./support/chart.ts";
import { checkTargets } from "./support/figures.ts";
import { Stage } from "./support/processes.ts";
import { race, recordCount, titles, type Work } from "./support/race.ts";

const ofLimit = ([ours = 0, limit = 0]: number[]): number => ours / limit;
const ofFasterPeer = ([ours = 0, _limit, ...peers]: number[]): number => ours / Math.max(...peers);

function chartOf(rates: Record<Work, number[]>, contenders: readonly Contender[]): string {
  return barChart(
    (["get", "list", "create", "grpc"] as const).map((work) => ({
      title: titles[work],
      bars: rates[work].map((rate, at) => [contenders[at]?.name.replace(/ [\d.]+$/, "") ?? "", rate]),
    })),
  );
}

export function run(): Promise<void> {
  return Stage.run(async (stage) => {
    const contenders: Contender[] = [];
    for (const start of [startDiecast, startHandwritten, startPlatformatic, startPocketBase]) {
      contenders.push(await start(stage, recordCount));
    }
    const rates = await race(stage, contenders);
    if (process.env.CHART) writeFileSync(process.env.CHART, chartOf(rates, contenders));
    const { get, list, create, grpc } = rates;
    checkTargets([
      ["REST get, to the faster peer", ofFasterPeer(get), "at least", 1.5],
      ["REST get, to hand-written", ofLimit(get), "at least", 0.8],
      ["REST list, to the faster peer", ofFasterPeer(list), "at least", 1.5],
      ["REST create, to the faster peer", ofFasterPeer(create), "at least", 2],
      ["gRPC get, to hand-written", ofLimit(grpc), "at least", 0.8],
      ["Peak memory, MB", contenders[0]?.process.memory().peak ?? Number.NaN, "under", 200],
    ]);
  });
}
