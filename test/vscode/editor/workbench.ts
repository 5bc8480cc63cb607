// A real VS Code with the packed extension and no other, on loopback, driven through Chromium.
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, delimiter, dirname, join } from "node:path";
import { createInterface } from "node:readline";
import { chromium, type Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect } from "vitest";
import { projectRoot, tempDir } from "../../support/files.ts";
import { codeServer, editorNode } from "./install.ts";

const settings = {
  // Nothing may leave the machine.
  "telemetry.telemetryLevel": "off",
  "extensions.autoCheckUpdates": false,
  "extensions.ignoreRecommendations": true,
  "json.schemaDownload.enable": false,
  "npm.fetchOnlinePackageInfo": false,
  "typescript.disableAutomaticTypeAcquisition": true,
  "workbench.enableExperiments": false,
  "chat.disableAIFeatures": true,
  "remote.autoForwardPorts": false,
  // The rest puts all that a user sees in the page's text, and keeps edits unsaved.
  "terminal.integrated.gpuAcceleration": "off",
  "workbench.startupEditor": "none",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "security.workspace.trust.startupPrompt": "never",
  "editor.wordBasedSuggestions": "off",
  "files.autoSave": "off",
  "files.hotExit": "off",
};

/** Starts the editor for a test file. The `diecast` on its PATH is this clone's, linked as npm would link it. */
export function useEditor({ asksForTrust = false, hasCommand = true } = {}) {
  const home = tempDir({ "data/User/settings.json": JSON.stringify(settings) });
  const bin = join(home, "bin");
  mkdirSync(bin);
  symlinkSync(process.execPath, join(bin, "node"));
  if (hasCommand) symlinkSync(join(projectRoot, "bin/diecast.js"), join(bin, "diecast"));
  const env = {
    HOME: home,
    PATH: [bin, dirname(which("git")), "/bin"].join(delimiter),
    EXTENSIONS_GALLERY: "{}",
    DIECAST_HOME: join(home, "diecast"),
    DIECAST_HTTP_PORT: "0",
    DIECAST_RPC_PORT: "0",
  };
  // The editor takes its PATH from a login shell.
  writeFileSync(join(home, ".profile"), `export PATH="${env.PATH}"\n`);
  let server: ReturnType<typeof spawn>;
  let browser: Awaited<ReturnType<typeof chromium.launch>>;
  let address: string;

  beforeAll(async () => {
    const vsix = join(home, "diecast.vsix");
    execFileSync(process.execPath, [join(projectRoot, "scripts/pack-vscode.js"), vsix]);
    const args = [codeServer, "--user-data-dir", join(home, "data"), "--disable-telemetry"];
    execFileSync(editorNode, [...args, "--install-extension", vsix], { env });
    args.push(
      "--bind-addr",
      "127.0.0.1:0",
      "--auth",
      "none",
      "--ignore-last-opened",
      "--disable-update-check",
    );
    // Without the proxy no port is forwarded to the window, as on a remote machine that forbids it.
    args.push("--disable-proxy", ...(asksForTrust ? [] : ["--disable-workspace-trust"]));
    server = spawn(editorNode, args, { env, detached: true, stdio: ["ignore", "pipe", "ignore"] });
    address = await new Promise((resolve, reject) => {
      createInterface(server.stdout).on("line", (line) => {
        const [, found] = /listening on (http:\S+)/.exec(line) ?? [];
        if (found) resolve(found);
      });
      server.on("exit", () => reject(new Error("code-server ended before it listened.")));
    });
    browser = await chromium.launch({
      executablePath: which("chromium"),
      args: ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"],
    });
  });
  afterEach(async ({ task }) => {
    for (const context of browser.contexts()) {
      if (task.result?.state === "fail") await screenshot(context.pages()[0], `failed ${task.name}`);
      await context.close();
    }
  });
  afterAll(async () => {
    await browser?.close();
    if (server?.pid === undefined) return;
    process.kill(-server.pid, "SIGTERM");
    await once(server, "exit");
  });

  /** A new window, with a folder or without. */
  async function open(folder?: string) {
    const page = await browser.newPage({ viewport: { width: 1360, height: 820 } });
    page.setDefaultTimeout(25_000);
    await page.goto(`${address}?${new URLSearchParams(folder ? { folder } : { ew: "true" })}`);
    await page.locator(".statusbar-item").first().waitFor();
    if (folder) await page.locator(".explorer-item").first().waitFor();
    return windowOf(page);
  }
  return { open, env };
}

export function windowOf(page: Page) {
  const { keyboard } = page;
  const input = page.locator(".quick-input-box input");
  const rows = page.locator(".quick-input-list .monaco-list-row");
  const texts = async (selector: string) =>
    (await page.locator(selector).allInnerTexts()).map((text) => text.replace(/\s+/g, " ").trim());

  /** Types in the quick input, and takes the row that has `label`. Rows arrive late, so it asks until they do. */
  async function quickOpen(typed: string, label: string) {
    const row = rows.filter({ hasText: label }).first();
    await expect
      .poll(async () => {
        if (await input.isVisible()) await keyboard.press("Escape");
        await keyboard.press("F1");
        await input.fill(typed, { timeout: 2000 });
        await row.click({ timeout: 4000 });
        return true;
      })
      .toBe(true);
  }

  return {
    page,
    keyboard,
    input,
    rows,
    texts,
    shot: (name: string) => screenshot(page, name),
    command: (title: string) => quickOpen(`>${title}`, title),
    async openFile(name: string) {
      await quickOpen(name, basename(name));
      await page.locator(`.monaco-editor.focused[data-uri$="${name}"]`).waitFor();
    },
    /** Answers the dialog that asks for a folder. */
    async chooseFolder(title: string, path: string) {
      const heading = page.locator(".quick-input-title", { hasText: title });
      const dialog = page.locator(".quick-input-widget", { has: heading });
      await dialog.waitFor();
      await rows.first().waitFor();
      await input.fill(`${path}/`);
      await page
        .locator(".quick-input-progress.done, .quick-input-progress:not(.active)")
        .waitFor({ state: "attached" });
      // The dialog drops a click that comes while it reads the folder.
      const button = dialog.locator(".quick-input-action .monaco-button").first();
      await expect
        .poll(async () => {
          if (await dialog.isVisible()) await button.click({ timeout: 4000 });
          await dialog.waitFor({ state: "hidden", timeout: 4000 });
          return true;
        })
        .toBe(true);
    },
    /** Rests the pointer on a word of the open file. */
    async hover(word: string) {
      await page.mouse.move(0, 0);
      await page.locator(".view-line span span", { hasText: word }).first().hover();
    },
    form: () => page.frameLocator("iframe.webview").frameLocator("#active-frame"),
    suggestions: () => texts(".suggest-widget.visible .monaco-list-row .label-name"),
    notifications: () => texts(".notification-toast .notification-list-item-message"),
    problems: () => texts(".markers-panel .marker-message-details-container"),
    terminal: async () => (await texts(".terminal-wrapper.active .xterm-rows")).join(),
  };
}

/** Set DIECAST_SCREENSHOTS to a folder, to see each state. */
async function screenshot(page: Page | undefined, name: string) {
  const folder = process.env.DIECAST_SCREENSHOTS;
  if (folder)
    await page?.screenshot({
      path: join(folder, `${name.replace(/\W+/g, "-")}.png`),
      animations: "disabled",
    });
}

function which(name: string) {
  return execFileSync("which", [name]).toString().trim();
}
