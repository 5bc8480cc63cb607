import { expect, it, onTestFinished, vi } from "vitest";
import { newPage } from "../support/browser.ts";
import { serveHttp } from "../support/http.ts";
import { serveInProcess } from "../support/in-process.ts";
import { describeWith } from "../support/tools.ts";
import { callHttp, desk } from "./desk.ts";

async function serve(flags = {}, service = desk) {
  const server = await serveInProcess([service], flags);
  onTestFinished(() => server.stop());
  return server.httpUrl;
}

const own = { host: "localhost:8080" };
const named = { "allowed-host": "api.test" };

it.each([
  [{}, { host: "LOCALHOST.:8080" }, 200],
  [{}, { host: "[::1]:8080" }, 200],
  [{}, { host: "192.0.2.1" }, 200],
  [{}, { host: "rebound.test:8080" }, 403],
  [{}, { host: "localhost.rebound.test" }, 403],
  [{}, { host: "rebound.test", origin: "http://rebound.test", "sec-fetch-site": "same-origin" }, 403],
  [named, { host: "api.test:8080" }, 200],
  [named, { host: "www.api.test" }, 403],
  [{ "allowed-host": "*" }, { host: "any.test" }, 200],
  [{}, { ...own, origin: "http://localhost:8080" }, 200],
  [{}, { ...own, origin: "http://localhost:3000" }, 403],
  [{}, { ...own, origin: "null" }, 403],
  [named, { ...own, origin: "http://api.test" }, 403],
  [{}, { ...own, origin: "https://proxy.test", "sec-fetch-site": "same-origin" }, 200],
  [{}, { "sec-fetch-site": "cross-site", "sec-fetch-dest": "script" }, 403],
  [{}, { "sec-fetch-site": "cross-site", "sec-fetch-dest": "document" }, 200],
  [{ "cors-origin": "https://App.test:443/" }, { origin: "https://app.test" }, 200],
  [{ "cors-origin": "https://app.test" }, { origin: "http://app.test" }, 403],
])("with %j, answers %j with %i, and the probes regardless", async (flags, headers, status) => {
  const url = await serve(flags);
  expect((await callHttp(`${url}/desk`, { headers })).status).toBe(status);
  expect((await callHttp(`${url}/openapi.json`, { headers })).status).toBe(status);
  expect((await callHttp(`${url}/readyz`, { headers })).status).toBe(200);
});

describeWith(["chromium"], "a page of another origin", () => {
  it("can neither read nor write, unless CORS names it", async () => {
    const origin = await serveHttp((_request, response) => response.end("A page."));
    const { page } = await newPage();
    // While requests are routed, Playwright answers preflights itself.
    await page.unrouteAll();
    await page.goto(origin);

    const put = vi.fn(async (note) => note);
    const service = { ...desk, handlers: { ...desk.handlers, put } };
    const attempt = (url: string) =>
      page.evaluate(async (url) => {
        const calls = [
          {},
          { method: "POST", body: "{}" },
          { method: "POST", headers: { authorization: "Bearer a" } },
        ];
        return Promise.all(
          calls.map((init) =>
            fetch(url, init).then(
              ({ status }) => status,
              () => "blocked",
            ),
          ),
        );
      }, `${url}/desk`);
    expect(await attempt(await serve({}, service))).toEqual(["blocked", "blocked", "blocked"]);
    expect(put).not.toHaveBeenCalled();
    expect(await attempt(await serve({ "cors-origin": origin }, service))).toEqual([200, 200, 200]);
  });
});
