import { readFile } from "node:fs/promises";
import type { IncomingMessage } from "node:http";
import type { HttpRoute } from "../rest/http-routes.ts";
import { send } from "../rest/respond.ts";
import type { Service } from "../service.ts";
import { openApiDocument } from "./document.ts";

/** `assets` leads from the page to its files. It is relative, so that the page works under any prefix. */
const html = (assets: string): string => `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>API reference</title>
    <link rel="icon" href="data:,">
    <link rel="stylesheet" href="${assets}swagger-ui.css">
  </head>
  <body>
    <form id="sign-in" class="swagger-ui" hidden>
      <div class="wrapper">
        <h1>API reference</h1>
        <p><label>API key or token <input name="token" type="password" autocomplete="off" required autofocus></label>
        <button class="btn">Open</button></p>
        <p id="problem" role="alert"></p>
      </div>
    </form>
    <main id="docs"></main>
    <script src="${assets}swagger-ui-bundle.js"></script>
    <script src="${assets}start.js"></script>
  </body>
</html>
`;

// Swagger UI reads descriptions as Markdown and HTML. They are people's plain text, so its renderers are replaced.
const startScript = `const plainText = ({ React }) => {
  const Text = ({ source }) =>
    React.createElement("p", { className: "markdown", style: { whiteSpace: "pre-line" } }, source);
  return { wrapComponents: { Markdown: () => Text } };
};
const address = new URL("../openapi.json", document.currentScript.src);
const form = document.getElementById("sign-in");
async function open(token) {
  const response = await fetch(address, { headers: token ? { authorization: "Bearer " + token } : {} });
  const body = await response.json();
  form.hidden = response.ok;
  if (!response.ok) throw new Error(token || response.status !== 401 ? body.message : "");
  const ui = SwaggerUIBundle({
    spec: body,
    dom_id: "#docs",
    plugins: [plainText],
    deepLinking: true,
    tryItOutEnabled: true,
    onComplete: () => token && ui.preauthorizeApiKey("bearer", token),
  });
}
const report = (error) => { document.getElementById("problem").textContent = error.message; };
form.addEventListener("submit", (event) => {
  event.preventDefault();
  open(form.elements.token.value.trim()).catch(report);
});
open("").catch(report);
`;

const policy =
  "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'";

/**
 * `/openapi.json`, and Swagger UI over it at `/docs`. Nothing is made or read until it is asked for.
 * A browser cannot send a token for a page, so the page is public, and tells nothing of the services.
 */
export function docsRoutes(services: readonly Service[], demandsCredentials: boolean): HttpRoute[] {
  let document: object | undefined;
  const page = (path: string, type: string, read: () => string | Promise<Buffer>): HttpRoute => ({
    method: "GET",
    path,
    access: { needs: "public" },
    async handle(_request, response): Promise<void> {
      const headers = { "content-type": `${type}; charset=utf-8`, "content-security-policy": policy };
      send(response, 200, await read(), headers);
    },
  });
  const asset = (name: string, type: string): HttpRoute =>
    page(`/docs/${name}`, type, () =>
      readFile(new URL(`../../../../assets/swagger-ui/${name}`, import.meta.url)),
    );
  return [
    {
      method: "GET",
      path: "/openapi.json",
      access: { needs: "authenticated" },
      handle(request, response): void {
        document ??= openApiDocument(services, demandsCredentials);
        send(response, 200, JSON.stringify({ ...document, servers: serversOf(request) }), {});
      },
    },
    page("/docs", "text/html", () => html("docs/")),
    page("/docs/", "text/html", () => html("")),
    page("/docs/start.js", "text/javascript", () => startScript),
    asset("swagger-ui-bundle.js", "text/javascript"),
    asset("swagger-ui.css", "text/css"),
  ];
}

/** Whatever mounts the API under a prefix takes that off `url`, and keeps the whole in `originalUrl`. */
function serversOf({
  url = "",
  originalUrl = url,
}: IncomingMessage & { originalUrl?: string }): object[] | undefined {
  const prefix = originalUrl.endsWith(url) ? originalUrl.slice(0, -url.length) : "";
  return prefix === "" ? undefined : [{ url: prefix }];
}
