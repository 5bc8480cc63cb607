/** Memory over ten minutes of gets, lists and creates. */
import { equal } from "node:assert";
import { startDiecast } from "./contenders/diecast.ts";
import { checkTargets, figure, median } from "./support/figures.ts";
import { loadRest } from "./support/load.ts";
import { Stage } from "./support/processes.ts";
import { recordCount, restWork } from "./support/race.ts";

export function run(): Promise<void> {
  return Stage.run(async (stage) => {
    const diecast = await startDiecast(stage, recordCount);
    const samples: number[] = [];
    for (let halfMinute = 0; halfMinute < 20; halfMinute++) {
      for (const work of Object.values(restWork)) {
        equal((await loadRest(work(diecast), { seconds: 10, clients: 64, folder: stage.folder })).errors, 0);
      }
      samples.push(diecast.process.memory().now);
    }
    console.log(`MB at each half minute: ${samples.map(figure).join(", ")}\n`);
    checkTargets([
      ["Peak memory, MB", diecast.process.memory().peak, "under", 200],
      [
        "The last three minutes' memory, to that of minutes 2 to 4",
        median(samples.slice(-6)) / median(samples.slice(2, 8)),
        "under",
        1.1,
      ],
    ]);
  });
}
