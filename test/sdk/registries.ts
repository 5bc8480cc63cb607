import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { afterAll } from "vitest";

const servers = [];
afterAll(() => servers.splice(0).forEach((server) => void server.close().closeAllConnections()));

async function listen(answer) {
  const server = createServer(async (request, response) => {
    const [status, body] = await answer(request, await buffer(request));
    response.writeHead(status).end(body);
  }).listen(0, "127.0.0.1");
  servers.push(server);
  await once(server, "listening");
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}/`;
}

/** An npm registry that holds one version of one package, and takes it only with the token "secret". */
export function npmRegistry() {
  let published: { _attachments: Record<string, { data: string }> };
  return listen(({ method, url, headers }, body) => {
    if (method === "PUT") {
      if (headers.authorization !== "Bearer secret") return [401];
      published = JSON.parse(body);
      return [200, "{}"];
    }
    if (published === undefined) return [404, "{}"];
    const [tarball] = Object.values(published._attachments);
    return [200, url.endsWith(".tgz") ? Buffer.from(tarball.data, "base64") : JSON.stringify(published)];
  });
}

/** The upload side of a Python index, which puts what it gets into `folder`. */
export function pythonIndex(folder: string) {
  return listen(async ({ headers }, body) => {
    if (headers.authorization !== `Basic ${btoa("ann:secret")}`) return [401];
    const form = await new Response(body, {
      headers: { "content-type": headers["content-type"] },
    }).formData();
    const file = form.get("content") as File;
    writeFileSync(join(folder, file.name), Buffer.from(await file.arrayBuffer()));
    return [200];
  });
}
