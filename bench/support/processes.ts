import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

/** Servers get the first core, and whatever loads them the second. */
export const cores = { server: "0", load: "1" };

export interface ServerProcess {
  /** From its start to its first answer. */
  readonly startMs: number;
  /** Resident memory in MB, now and at its highest. */
  memory(): { now: number; peak: number };
  stop(): Promise<void>;
}

/** A scratch folder, and the servers that run in it. */
export class Stage {
  readonly folder = mkdtempSync(join(tmpdir(), "diecast-bench-"));
  readonly #servers: ServerProcess[] = [];

  /** Starts a server on its core, with its output in a file, and waits until `url` answers. */
  async start(command: readonly string[], url: string): Promise<ServerProcess> {
    const log = join(this.folder, `${this.#servers.length}.log`);
    const output = openSync(log, "w");
    const started = performance.now();
    const child = spawn("taskset", ["-c", cores.server, ...command], {
      cwd: this.folder,
      stdio: ["ignore", output, output],
    });
    const exited = once(child, "exit");
    while (
      !(await fetch(url).then(
        (response) => response.text(),
        () => undefined,
      ))
    ) {
      if (child.exitCode !== null)
        throw new Error(`${command.join(" ")} ended: ${readFileSync(log, "utf8")}`);
      await sleep(5);
    }
    const megabytes = (key: string): number =>
      Number(new RegExp(`${key}:\\s+(\\d+)`).exec(readFileSync(`/proc/${child.pid}/status`, "utf8"))?.[1]) /
      1024;
    const server: ServerProcess = {
      startMs: performance.now() - started,
      memory: () => ({ now: megabytes("VmRSS"), peak: megabytes("VmHWM") }),
      async stop(): Promise<void> {
        child.kill();
        await exited;
      },
    };
    this.#servers.push(server);
    return server;
  }

  /** Runs `work` with this process on the load's core, and clears up after it. */
  static async run(work: (stage: Stage) => Promise<void>): Promise<void> {
    const taskset = (...args: string[]): string =>
      execFileSync("taskset", ["-acp", ...args, String(process.pid)]).toString();
    const before = /: (\S+)/.exec(taskset())?.[1] ?? "";
    const stage = new Stage();
    taskset(cores.load);
    try {
      await work(stage);
    } finally {
      await Promise.all(stage.#servers.map((server) => server.stop()));
      rmSync(stage.folder, { recursive: true, force: true });
      taskset(before);
    }
  }
}
