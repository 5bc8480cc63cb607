import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { serveHttp } from "../support/http.ts";

async function listen(answer) {
  const origin = await serveHttp(async (request, response) => {
    const [status, body] = await answer(request, await buffer(request));
    response.writeHead(status).end(body);
  });
  return `${origin}/`;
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
