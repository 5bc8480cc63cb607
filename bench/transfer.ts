/** `diecast import` and `export` of CSV as whole processes, against `diecast serve` on SQLite. */
import { ok, strictEqual } from "node:assert";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, createReadStream, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { checkTargets, type Target } from "./support/figures.ts";

const small = 100_000;
const large = 1_000_000;
const minRate = { import: 20_000, export: 50_000 };
const maxMegabytes = 200;
/** Ten times the rows may take this many times as long. */
const maxGrowth = 13;

const cli = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));
const header = "id,customer,city,quantity,price,paid,ordered_on,note";

/** Loaded into each command, so that it reports its own peak memory and processor time. */
const reporter = `data:text/javascript,import fs from "node:fs";process.on("exit",()=>fs.writeFileSync("usage.json",JSON.stringify(process.resourceUsage())))`;

interface Cost {
  readonly seconds: number;
  readonly cpuSeconds: number;
  readonly megabytes: number;
}

export async function run(): Promise<void> {
  const [few, many] = [await measure(small), await measure(large)];
  console.log();
  checkTargets(
    (["import", "export"] as const).flatMap((command): Target[] => [
      [`${command}: rows a second`, large / many[command].seconds, "at least", minRate[command]],
      [
        `${command}: time for ten times the rows`,
        many[command].seconds / few[command].seconds,
        "under",
        maxGrowth,
      ],
      [`${command}: peak memory, MB`, many[command].megabytes, "under", maxMegabytes],
    ]),
  );
}

function line(index: number): string {
  const day = new Date(Date.UTC(2020, 0, 1 + (index % 1500))).toISOString().slice(0, 10);
  const cells = [
    `order-${String(index).padStart(7, "0")}`,
    `Customer ${(index * 7919) % 50_000}`,
    ["Zürich", "Oslo", "Lyon"][index % 3],
  ];
  return [
    ...cells,
    index % 100,
    ((index % 99_991) / 100).toFixed(2),
    index % 2 === 0,
    day,
    index % 10 === 0 ? '"fragile, keep dry"' : "",
  ].join();
}

async function measure(rows: number): Promise<Record<"import" | "export", Cost>> {
  const cwd = mkdtempSync(join(tmpdir(), "diecast-bench-"));
  try {
    writeFileSync(join(cwd, "orders.csv"), `${header}\n`);
    for (let from = 0; from < rows; from += 10_000)
      appendFileSync(
        join(cwd, "orders.csv"),
        Array.from({ length: 10_000 }, (_, at) => `${line(from + at)}\n`).join(""),
      );
    await timed(cwd, rows, ["infer", "orders.csv", "--out", "order.json"]);

    const flags = ["--http-port", "0", "--rpc-port", "0", "--log-level", "error"];
    const server = spawn(process.execPath, [cli, "serve", "order.json", ...flags], {
      cwd,
      stdio: ["ignore", "pipe", "inherit"],
    });
    const closed = once(server, "close");
    try {
      const [banner] = await Promise.race([once(server.stdout, "data"), closed]);
      const url = `${/http:\/\/[^/\s]+/.exec(String(banner))?.[0]}/api/v1/orders`;
      const costs = {
        import: await timed(cwd, rows, ["import", "orders.csv", "--to", url]),
        export: await timed(cwd, rows, ["export", url, "--out", "out.csv"]),
      };
      await checkExport(join(cwd, "out.csv"), rows);
      return costs;
    } finally {
      server.kill();
      await closed;
    }
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}

async function timed(cwd: string, rows: number, args: string[]): Promise<Cost> {
  const start = performance.now();
  const command = spawn(process.execPath, ["--import", reporter, cli, ...args], {
    cwd,
    stdio: ["ignore", "ignore", "inherit"],
  });
  strictEqual((await once(command, "close"))[0], 0, `diecast ${args[0]} failed`);
  const seconds = (performance.now() - start) / 1000;
  const usage: NodeJS.ResourceUsage = JSON.parse(readFileSync(join(cwd, "usage.json"), "utf8"));
  const cost = {
    seconds,
    cpuSeconds: (usage.userCPUTime + usage.systemCPUTime) / 1e6,
    megabytes: (usage.maxRSS * 1024) / 1e6,
  };
  const figures = [
    `${seconds.toFixed(1)} s`,
    `${Math.round(rows / seconds)} rows/s`,
    `${cost.cpuSeconds.toFixed(1)} s of the command's own CPU`,
    `peak ${Math.round(cost.megabytes)} MB`,
  ];
  console.log(`${args[0]} of ${rows} rows: ${figures.join(", ")}`);
  return cost;
}

/** Each row must come out as it went in, before the columns of `record_info`. */
async function checkExport(path: string, rows: number): Promise<void> {
  let index = -1;
  for await (const text of createInterface(createReadStream(path))) {
    ok(text.startsWith(`${index < 0 ? header : line(index)},`), `row ${index + 2} came out as ${text}`);
    index++;
  }
  strictEqual(index, rows);
}
