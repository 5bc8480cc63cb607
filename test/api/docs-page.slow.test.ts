import { expect, it } from "vitest";
import { newPage } from "../support/browser.ts";
import { serveSpecs } from "../support/server.ts";
import { describeWith } from "../support/tools.ts";

const description = "<script>alert(1)</script> <b>bold</b> **stars** */ {{{ x }}}";

describeWith(["chromium"], "/docs", () => {
  it("shows descriptions as text, and sends a request that works", async () => {
    const server = await serveSpecs([
      { name: "Note", description, fields: [{ name: "text", type: "string", description }] },
    ]);
    const { page, problems } = await newPage();
    await page.goto(`${server.httpUrl}/docs`);
    await page.getByText(description).first().waitFor();

    await page.getByText("Create records").click();
    await page.getByRole("button", { name: "Execute" }).click();
    await page.locator(".live-responses-table").getByText("created_by").waitFor();
    if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT, fullPage: true });
    expect(await server.ids("notes")).toHaveLength(1);
    expect(problems).toEqual([]);
  });
});
