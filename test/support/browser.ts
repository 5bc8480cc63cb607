import { execFileSync } from "node:child_process";
import { type Browser, chromium } from "playwright-core";
import { afterAll } from "vitest";

let browser: Promise<Browser> | undefined;
afterAll(async () => (await browser)?.close());

/** A page in the machine's Chromium. `problems` gathers its errors, and any request that leaves loopback, which is blocked. */
export async function newPage(options = {}) {
  browser ??= chromium.launch({ executablePath: execFileSync("which", ["chromium"]).toString().trim() });
  const page = await (await browser).newPage(options);
  const problems: string[] = [];
  page.on("pageerror", (error) => problems.push(error.message));
  page.on("dialog", (dialog) => dialog.dismiss().then(() => problems.push(`dialog: ${dialog.message()}`)));
  await page.route(
    ({ hostname }) => hostname !== "127.0.0.1" && hostname !== "localhost",
    (route) => route.abort().then(() => problems.push(`request: ${route.request().url()}`)),
  );
  return { page, problems };
}
