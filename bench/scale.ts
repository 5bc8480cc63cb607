/** One server with a million records: deep pages, gets beside slow work, and the start. */
import { equal } from "node:assert";
import type { Contender } from "./contenders/contender.ts";
import { fill, startDiecast } from "./contenders/diecast.ts";
import { checkTargets, figure, median } from "./support/figures.ts";
import { loadRest } from "./support/load.ts";
import { Stage } from "./support/processes.ts";
import { fetchJson, product, products } from "./support/products.ts";
import { restWork } from "./support/race.ts";

const total = 1_000_000;

interface Page {
  readonly payload: { id: string }[];
  readonly next_page_token: string;
}

async function millisecondsOf(work: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await work();
  return performance.now() - start;
}

async function lastPageToFirst({ url, createPath }: Contender): Promise<number> {
  const page = (size: number, token: string): Promise<Page> =>
    fetchJson(`${url}${createPath}?page_size=${size}&page_token=${token}`);
  let token = "";
  for (let read = 0; read < total - 1000; read += 1000) token = (await page(1000, token)).next_page_token;
  token = (await page(900, token)).next_page_token;
  equal((await page(100, token)).payload.at(-1)?.id, product(total - 1).id);

  const [first, last]: [number[], number[]] = [[], []];
  for (let round = 0; round < 300; round++) {
    first.push(await millisecondsOf(() => page(100, "")));
    last.push(await millisecondsOf(() => page(100, token)));
  }
  return median(last) / median(first);
}

/** The p99 of gets from 16 clients, while another client repeats `slowWork`. */
async function p99Beside(
  diecast: Contender,
  { folder }: Stage,
  slowWork: () => Promise<unknown>,
): Promise<number> {
  let isLoading = true;
  const load = loadRest(restWork.get(diecast), { seconds: 10, clients: 16, folder }).finally(() => {
    isLoading = false;
  });
  while (isLoading) await slowWork();
  const { p99Ms, errors } = await load;
  equal(errors, 0);
  return p99Ms;
}

export function run(): Promise<void> {
  return Stage.run(async (stage) => {
    const diecast = await startDiecast(stage, 0);
    const collection = diecast.url + diecast.createPath;
    const batchRate = total / ((await millisecondsOf(() => fill(diecast.url, total))) / 1000);
    console.log(`Filled at ${figure(batchRate)} records a second.\n`);
    const paging = await lastPageToFirst(diecast);
    const besideScan = await p99Beside(diecast, stage, () =>
      fetchJson(`${collection}?filter=name=*nowhere*`),
    );
    const batch = { username: "bench", payload: products(10_000).map(({ id: _id, ...rest }) => rest) };
    const besideBatch = await p99Beside(diecast, stage, () => fetchJson(collection, batch));
    await diecast.process.stop();

    const starts: number[] = [];
    for (let round = 0; round < 7; round++) {
      const { process } = await startDiecast(stage, 0);
      starts.push(process.startMs);
      await process.stop();
    }
    checkTargets([
      ["The last page's time, to the first's", paging, "under", 1.5],
      ["p99 of gets beside full scans, ms", besideScan, "under", 50],
      ["p99 of gets beside batches of 10,000, ms", besideBatch, "under", 100],
      ["Start to first answer, ms", median(starts), "under", 1000],
    ]);
  });
}
