/** A git server that needs a password, and the part of GitHub's REST API that creates repositories on it. */
import { execFileSync, spawn } from "node:child_process";
import { existsSync } from "node:fs";
import type { IncomingMessage, ServerResponse } from "node:http";
import { join } from "node:path";
import { buffer, json } from "node:stream/consumers";
import { tempDir } from "../../support/files.ts";
import { serveHttp } from "../../support/http.ts";

interface Account {
  username: string;
  password: string;
  organisations?: string[];
}

export async function startForge({ username, password, organisations = [] }: Account) {
  const root = tempDir();
  const created: { owner: string; name: string; private: boolean }[] = [];
  const logins: string[] = [];
  const addRepository = (fullName: string) =>
    execFileSync("git", ["init", "--quiet", "--bare", join(root, `${fullName}.git`)]);

  async function serveGit(request: IncomingMessage, response: ServerResponse) {
    if (request.headers.authorization) logins.push(atob(request.headers.authorization.slice(6)));
    if (request.headers.authorization !== `Basic ${btoa(`${username}:${password}`)}`) {
      return response.writeHead(401, { "www-authenticate": 'Basic realm="git"' }).end();
    }
    const url = new URL(request.url, address);
    const backend = spawn("git", ["http-backend"], {
      env: {
        PATH: process.env.PATH,
        GIT_PROJECT_ROOT: root,
        GIT_HTTP_EXPORT_ALL: "1",
        REMOTE_USER: username,
        REQUEST_METHOD: request.method,
        PATH_INFO: url.pathname,
        QUERY_STRING: url.search.slice(1),
        CONTENT_TYPE: request.headers["content-type"],
        HTTP_CONTENT_ENCODING: request.headers["content-encoding"],
      },
    });
    request.pipe(backend.stdin.on("error", () => {}));
    const output = await buffer(backend.stdout);
    const end = output.indexOf("\r\n\r\n");
    const lines = output.subarray(0, end).toString().split("\r\n");
    const { Status = "200", ...headers } = Object.fromEntries(lines.map((line) => line.split(": ")));
    return response.writeHead(Number.parseInt(Status, 10), headers).end(output.subarray(end + 4));
  }

  async function answerApi(request: IncomingMessage): Promise<[number, object]> {
    if (request.headers["user-agent"] === undefined) return [403, { message: "Request forbidden" }];
    if (request.headers.authorization !== `Bearer ${password}`) return [401, { message: "Bad credentials" }];
    const route = `${request.method} ${request.url}`;
    const exists = (fullName: string) => existsSync(join(root, `${fullName}.git`));
    const described = (fullName: string) => ({
      full_name: fullName,
      clone_url: `${address}/${fullName}.git`,
    });

    const [, wanted] = /^GET \/api\/repos\/([^/]+\/[^/]+)$/.exec(route) ?? [];
    if (wanted !== undefined && exists(wanted)) return [200, described(wanted)];

    const owner =
      route === "POST /api/user/repos"
        ? username
        : organisations.find((name) => route === `POST /api/orgs/${name}/repos`);
    if (owner === undefined) return [404, { message: "Not Found" }];
    const { name, private: isPrivate = false } = await json(request);
    if (name.length > 100) {
      return [
        422,
        { message: "Repository creation failed.", errors: [{ field: "name", message: "name is too long" }] },
      ];
    }
    addRepository(`${owner}/${name}`);
    created.push({ owner, name, private: isPrivate });
    return [201, described(`${owner}/${name}`)];
  }

  const address = await serveHttp(async (request, response) => {
    if (!request.url.startsWith("/api/")) return serveGit(request, response);
    const [status, body] = await answerApi(request);
    return response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
  });
  return {
    address,
    created,
    logins,
    addRepository,
    env: { GITHUB_SERVER_URL: address, GITHUB_API_URL: `${address}/api` },
  };
}
