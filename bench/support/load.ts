// Load comes from wrk for REST and h2load for gRPC (Debian: wrk, nghttp2-client).
import { execFile } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { median, percentile } from "./figures.ts";

export interface Result {
  /** Answers a second. */
  readonly rate: number;
  readonly p99Ms: number;
  readonly errors: number;
}

export interface RestLoad {
  readonly url: string;
  /** Taken in turn. */
  readonly paths: readonly string[];
  /** Makes each request a POST. */
  readonly body?: object;
}

export interface GrpcLoad {
  readonly url: string;
  readonly message: Uint8Array;
}

export interface Pace {
  readonly seconds: number;
  readonly clients: number;
  readonly folder: string;
}

const script = `
local requests, at = {}, 0
function init(args)
  for path in io.lines(args[1]) do
    requests[#requests + 1] = wrk.format(args[2] and "POST" or "GET", path, { ["Content-Type"] = "application/json" }, args[2])
  end
end
function request()
  at = at % #requests + 1
  return requests[at]
end
function done(summary, latency)
  local e = summary.errors
  print(summary.requests / summary.duration * 1e6, latency:percentile(99) / 1000, e.connect + e.read + e.write + e.status + e.timeout)
end`;

async function output(command: string, args: readonly string[], cwd: string): Promise<string> {
  return (await promisify(execFile)(command, args, { cwd })).stdout.trim();
}

export async function loadRest(
  { url, paths, body }: RestLoad,
  { seconds, clients, folder }: Pace,
): Promise<Result> {
  writeFileSync(join(folder, "load.lua"), script);
  writeFileSync(join(folder, "paths.txt"), paths.join("\n"));
  const pace = ["-t1", `-c${clients}`, `-d${seconds}s`, "--timeout=30s"];
  const text = await output(
    "wrk",
    [...pace, "-s", "load.lua", url, "--", "paths.txt", ...(body ? [JSON.stringify(body)] : [])],
    folder,
  );
  const [rate = 0, p99Ms = 0, errors = 0] = text.split("\n").at(-1)?.split("\t").map(Number) ?? [];
  return { rate, p99Ms, errors };
}

/** h2load cannot see a gRPC status, but a failed call has no body, so those are counted by the bytes that are missing. */
export async function loadGrpc(
  { url, message }: GrpcLoad,
  { seconds, clients, folder }: Pace,
  answerBytes: number,
): Promise<Result> {
  const frame = Buffer.concat([Buffer.alloc(5), message]);
  frame.writeUInt32BE(message.length, 1);
  writeFileSync(join(folder, "message.bin"), frame);
  const log = join(folder, "calls.tsv");
  rmSync(log, { force: true });
  const headers = ["-H", "content-type: application/grpc", "-H", "te: trailers"];
  const text = await output(
    "h2load",
    ["-c4", `-m${clients / 4}`, `-D${seconds}`, "-d", "message.bin", `--log-file=${log}`, ...headers, url],
    folder,
  );
  const calls = readFileSync(log, "utf8").trim().split("\n");
  const answers = Number(/\((\d+)\) data/.exec(text)?.[1]) / (answerBytes + 5);
  return {
    rate: calls.length / seconds,
    p99Ms: percentile(
      calls.map((line) => Number(line.split("\t")[2]) / 1000),
      0.99,
    ),
    errors: Math.max(0, Math.round(calls.length - answers)),
  };
}

/** Runs each load for a warm-up and then in rounds, taking turns, and gives each one's medians and all its errors. */
export async function inRounds(loads: readonly ((seconds: number) => Promise<Result>)[]): Promise<Result[]> {
  const results = loads.map((): Result[] => []);
  for (const load of loads) await load(3);
  for (let round = 0; round < Number(process.env.ROUNDS ?? 3); round++) {
    for (const [index, load] of loads.entries()) {
      // A server that has stood idle has let its heap shrink and its caches go cold.
      await load(1);
      results[index]?.push(await load(3));
    }
  }
  return results.map((rounds) => ({
    rate: median(rounds.map(({ rate }) => rate)),
    p99Ms: median(rounds.map(({ p99Ms }) => p99Ms)),
    errors: rounds.reduce((sum, { errors }) => sum + errors, 0),
  }));
}
