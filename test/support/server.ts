import { spawn } from "node:child_process";
import { once } from "node:events";
import { afterAll } from "vitest";
import { tempDir } from "./files.ts";
import { restClient } from "./rest.ts";
import { cliPath, type RunOptions } from "./run.ts";

const running = new Set<() => Promise<unknown>>();
afterAll(() => Promise.all([...running].map((stop) => stop())));

/** Starts the built `diecast` with these arguments on free ports, and resolves when it has printed its addresses. */
export function startDiecast(args: string[], { cwd, env }: RunOptions = {}) {
  const ports = { DIECAST_HTTP_PORT: "0", DIECAST_RPC_PORT: "0" };
  return startProgram(process.execPath, [cliPath, ...args], { cwd, env: { ...ports, ...env } });
}

/** Starts any server that prints its addresses as `diecast serve` does. */
export async function startProgram(
  command: string,
  args: string[],
  { cwd = tempDir(), env }: RunOptions = {},
) {
  const child = spawn(command, args, { cwd, env: { ...process.env, ...env } });
  const output = { stdout: "", stderr: "" };
  const exited = once(child, "close").then(([code]) => code as number | null);
  const stop = (signal: NodeJS.Signals = "SIGTERM") => {
    running.delete(stop);
    child.kill(signal);
    return exited;
  };
  running.add(stop);

  await new Promise<void>((resolve, reject) => {
    for (const name of ["stdout", "stderr"] as const) {
      child[name].setEncoding("utf8").on("data", (text) => {
        output[name] += text;
        if (output.stdout.includes("gRPC ")) resolve();
      });
    }
    exited.then(() => reject(new Error(output.stderr)));
  });
  const httpUrl = /https?:\/\/[^/\s]+/.exec(output.stdout)?.[0] as string;
  const rpcAddress = /gRPC +(\S+)/.exec(output.stdout)?.[1] as string;
  return { httpUrl, rpcAddress, pid: child.pid, cwd, output, stop, ...restClient(httpUrl) };
}

/** `diecast serve` on specs given as objects. */
export function serveSpecs(specs: object[], flags: string[] = [], options?: RunOptions) {
  const folder = tempDir(Object.fromEntries(specs.map((spec, at) => [`${at}.json`, JSON.stringify(spec)])));
  return startDiecast(["serve", folder, ...flags], options);
}

export type TestServer = Awaited<ReturnType<typeof startDiecast>>;
