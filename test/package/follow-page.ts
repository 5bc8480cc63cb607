/** Follows a page of the manual as its reader would. CONTRIBUTING.md lists the notes that a page can carry. */
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";
import { newPage } from "../support/browser.ts";
import { tempDir } from "../support/files.ts";
import { fileOf, readPage, type Step, shownAs } from "./read-page.ts";

export async function freePorts(count: number) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => String(server.address().port));
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

interface Shell {
  cwd: string;
  env: Record<string, string | undefined>;
}

/** Starts commands in a process group of their own, as a terminal does, so that Ctrl-C reaches them all. */
export function startShell(script: string, { cwd, env }: Shell) {
  const child = spawn("bash", ["-eac", `exec 2>&1\n${script}`], {
    cwd,
    env,
    detached: true,
    stdio: ["ignore", "pipe", "ignore"],
  });
  let output = "";
  let hasEnded = false;
  child.stdout.setEncoding("utf8").on("data", (text) => {
    output += text;
  });
  const ended = once(child, "close").then(([code]) => {
    hasEnded = true;
    return { code, output };
  });
  async function interrupt() {
    if (!hasEnded) process.kill(-child.pid, "SIGINT");
    await ended;
  }
  onTestFinished(interrupt);
  return {
    ended,
    interrupt,
    output: () => output,
    /** Waits until it has printed this, and is still running. */
    async prints(pattern: RegExp) {
      await expect.poll(() => hasEnded || pattern.test(output), { timeout: 400_000 }).toBe(true);
      expect(hasEnded, `${script}\n${output}`).toBe(false);
    },
  };
}

/**
 * Every server gets free ports in place of 8080 and 7000, by the variables that start with `prefixes`. One that
 * cannot listen fails the test before anything is sent, so no other program's port is ever called.
 */
export async function followPage(path: string, start: Shell, prefixes: string[]) {
  const [http, rpc] = await freePorts(2);
  const ported = (text: string) => text.replace(/:8080\b/g, `:${http}`).replace(/:7000\b/g, `:${rpc}`);
  const shell = { cwd: start.cwd, env: { ...process.env, ...start.env, NO_COLOR: "1" } };
  for (const prefix of prefixes)
    Object.assign(shell.env, { [`${prefix}_HTTP_PORT`]: http, [`${prefix}_RPC_PORT`]: rpc });
  const running: ReturnType<typeof startShell>[] = [];
  const transcript: string[] = [];

  async function runToEnd({ code, output }: Step) {
    const state = join(tempDir(), "state");
    const result = await startShell(`${ported(code)}\nenv -0 > '${state}'`, shell).ended;
    expect(result.code, `${code}\n${result.output}`).toBe(0);
    // curl succeeds whatever the answer, so what it prints must be shown.
    if (/^curl /m.test(code)) expect(output, code).toBeDefined();
    if (output !== undefined) expect(result.output, code).toMatch(shownAs(ported(output)));
    const variables = readFileSync(state, "utf8").split("\0").filter(Boolean);
    shell.env = Object.fromEntries(variables.map((it) => it.split(/=(.*)/s, 2)));
    shell.cwd = shell.env.PWD;
    transcript.push(result.output);
  }

  async function leaveRunning({ code, output = "gRPC" }: Step) {
    running.push(startShell(ported(code), shell));
    await running.at(-1).prints(shownAs(ported(output)));
    transcript.push(running.at(-1).output());
  }

  function edit({ code }: Step, file: string) {
    const lines = code.split(/^/m);
    const without = (mark: string) =>
      lines.flatMap((line) => (line[0] === mark ? [] : line.replace(/^[ +-]/, ""))).join("");
    const text = readFileSync(join(shell.cwd, file), "utf8");
    expect(text).toContain(without("+"));
    writeFileSync(
      join(shell.cwd, file),
      text.replace(without("+"), () => without("-")),
    );
  }

  /** Opens the link that the last server printed, clicks each text but the last, and waits to see that. */
  async function browse(texts: string[]) {
    const { page, problems } = await newPage();
    await page.goto(/http\S+#token=\S+/.exec(running.at(-1).output())[0]);
    const find = (text: string) => page.getByText(text, { exact: true }).filter({ visible: true }).first();
    for (const text of texts.slice(0, -1)) await find(text).click();
    await find(texts.at(-1)).waitFor();
    await page.close();
    expect(problems).toEqual([]);
  }

  for (const step of readPage(path)) {
    const [, verb, rest] = /^(\S*) ?(.*)$/.exec(step.note);
    if (verb === "skip") continue;
    if (verb === "start") await leaveRunning(step);
    else if (verb === "stop") await running.pop().interrupt();
    else if (verb === "browse") await browse(rest.split(" > "));
    else if (verb === "edit") edit(step, rest);
    else if (verb === "" && step.language === "sh") await runToEnd(step);
    else if (verb === "" && fileOf(step)) writeFileSync(join(shell.cwd, fileOf(step)), step.code);
    else throw new Error(`${path}: Cannot tell what to do with: ${step.note}\n${step.code}`);
  }
  return transcript.join("");
}
