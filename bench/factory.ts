/** `diecast new` as a whole process, from the command to the first commit. */
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { median } from "./support/figures.ts";

const rounds = 7;
const goalMs = 2000;

const inProject = (path: string): string => fileURLToPath(new URL(`../${path}`, import.meta.url));
const sources = [
  "examples/trade.yaml",
  "examples/note.proto",
  "node_modules/google-proto-files/google/example/library/v1/library.proto",
];

export async function run(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "diecast-bench-"));
  try {
    const medians = sources.map((source) => {
      // The first round only warms the caches.
      const times = Array.from({ length: rounds + 1 }, (_, round) =>
        time(source, join(folder, `${basename(source)}-${round}`)),
      );
      const typical = median(times.slice(1));
      console.log(`${basename(source)}: ${typical.toFixed(0)} ms, the median of ${rounds} runs.`);
      return typical;
    });
    if (Math.max(...medians) > goalMs) throw new Error(`A repository must take under ${goalMs} ms.`);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function time(source: string, dir: string): number {
  const started = performance.now();
  execFileSync(process.execPath, [inProject("dist/cli/main.js"), "new", inProject(source), dir], {
    stdio: "pipe",
  });
  return performance.now() - started;
}
