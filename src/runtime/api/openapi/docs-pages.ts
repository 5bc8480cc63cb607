import { readFile } from "node:fs/promises";
import type { OutgoingHttpHeaders } from "node:http";
import type { Service } from "../service.ts";
import { openApiDocument } from "./document.ts";

export interface Page {
  readonly status?: number;
  readonly body: string | Buffer;
  /** The content type is JSON unless these say otherwise. */
  readonly headers?: OutgoingHttpHeaders;
}

/** What answers a GET of a fixed path. */
export type Pages = Record<string, () => Promise<Page>>;

const html = `<!doctype html>
<html lang="en">
  <head>
    <meta charset="utf-8">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>API reference</title>
    <link rel="icon" href="data:,">
    <link rel="stylesheet" href="/docs/swagger-ui.css">
  </head>
  <body>
    <main id="docs"></main>
    <script src="/docs/swagger-ui-bundle.js"></script>
    <script src="/docs/start.js"></script>
  </body>
</html>
`;

// Swagger UI reads descriptions as Markdown and HTML. They are people's plain text, so its renderers are replaced.
const startScript = `const plainText = ({ React }) => {
  const Text = ({ source }) =>
    React.createElement("p", { className: "markdown", style: { whiteSpace: "pre-line" } }, source);
  return { wrapComponents: { Markdown: () => Text } };
};
SwaggerUIBundle({ url: "/openapi.json", dom_id: "#docs", plugins: [plainText], deepLinking: true, tryItOutEnabled: true });
`;

const policy =
  "default-src 'self'; img-src 'self' data:; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'";

/** `/openapi.json`, and Swagger UI over it at `/docs`. Nothing is made or read until it is asked for. */
export function docsPages(services: readonly Service[]): Pages {
  let document: string | undefined;
  const page = (body: string | Buffer, type: string): Page => ({
    body,
    headers: { "content-type": `${type}; charset=utf-8`, "content-security-policy": policy },
  });
  const asset = (name: string): Promise<Buffer> =>
    readFile(new URL(`../../../../assets/swagger-ui/${name}`, import.meta.url));
  return {
    "/openapi.json": async (): Promise<Page> => {
      document ??= JSON.stringify(openApiDocument(services));
      return { body: document };
    },
    "/docs": async () => page(html, "text/html"),
    "/docs/": async () => page(html, "text/html"),
    "/docs/start.js": async () => page(startScript, "text/javascript"),
    "/docs/swagger-ui-bundle.js": async () => page(await asset("swagger-ui-bundle.js"), "text/javascript"),
    "/docs/swagger-ui.css": async () => page(await asset("swagger-ui.css"), "text/css"),
  };
}
