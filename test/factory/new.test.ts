import { readdirSync } from "node:fs";
import { join } from "node:path";
import { unzipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { archiveRepository, pushRepository } from "../../src/factory/repository/archive-repository.ts";
import { tempDir } from "../support/files.ts";
import { diecast } from "../support/run.ts";
import { examples } from "../support/specs.ts";
import { bytesIn, env, newRepository, succeed } from "./repositories.ts";

async function bareRemote() {
  const remote = tempDir();
  await succeed("git", ["init", "--quiet", "--bare", remote]);
  return remote;
}

describe("diecast new", () => {
  it("says which methods work, commits and pushes, and takes a port", async () => {
    const remote = await bareRemote();
    const { stdout, git, read } = await newRepository(
      join(examples, "note.proto"),
      "--port",
      "9090",
      "--push",
      remote,
    );
    expect(stdout).toMatch(/Create +works +create Note/);
    expect(stdout).toMatch(/Summarize +to do +its name is no CRUD verb/);
    expect(read("src/app/application.ts")).toContain("rpcPort: 9090");
    expect(read("compose.yaml")).toContain('"127.0.0.1:9090:9090"');
    expect(await git("status", "--short", "--branch")).toBe("## main...origin/main\n");
    expect(await succeed("git", ["-C", remote, "rev-parse", "main"])).toBe(await git("rev-parse", "HEAD"));
  });

  it.each([
    [
      "a broken proto",
      'syntax = "proto3";\nservice S {\n  rpc A(Missing) returns (Missing);\n}',
      /^api\.proto:3:9: .*Missing/,
    ],
    ["no service", 'syntax = "proto3"; message M {}', /api\.proto declares no service/],
    [
      "two methods on one route",
      `syntax = "proto3"; import "google/api/annotations.proto"; message M {} service S {
        rpc A(M) returns (M) { option (google.api.http).get = "/a"; }
        rpc B(M) returns (M) { option (google.api.http).get = "/a"; } }`,
      /S\.A and S\.B both take GET \/a/,
    ],
  ])("refuses %s, and writes nothing", async (_, proto, message) => {
    const cwd = tempDir({ "api.proto": proto });
    const { code, stderr } = await diecast(["new", "api.proto"], { cwd, env });
    expect([code, stderr]).toEqual([1, expect.stringMatching(message)]);
    expect(readdirSync(cwd)).toEqual(["api.proto"]);
  });

  it("hands a team's own template the same data, and serves no imported service", async () => {
    const cwd = tempDir({
      "api/shop.proto": `syntax = "proto3"; package shop; import "lib/item.proto"; import "google/api/annotations.proto";
        service Shop {
          // Stocks it.
          rpc CreateItem(lib.Item) returns (lib.Item) { option (google.api.http) = {post: "/items" body: "*"}; }
        }`,
      "third/lib/item.proto":
        'syntax = "proto3"; package lib; message Item { string id = 1; repeated int32 sizes = 2; } service Other {}',
      "own/diecast.template.json": "{}",
      "own/API.txt": `{{{ range .api.services }}}{{{ .fullName }}}{{{ range .methods }}}
{{{ .name }}} {{{ .comment }}} {{{ .crud.action }}}{{{ range .routes }}} {{{ .method }}} {{{ .path }}}{{{ end }}}
{{{ range (index $.api.messages .request).fields }}}{{{ .name }}}={{{ .type }}},{{{ .list }}} {{{ end }}}{{{ end }}}{{{ end }}}`,
    });
    const { code, stderr } = await diecast(["new", "api/shop.proto", "-I", "third", "--template", "./own"], {
      cwd,
      env,
    });
    expect(code, stderr).toBe(0);
    const files = bytesIn(join(cwd, "shop"));
    expect(files["API.txt"]).toBe(
      "shop.Shop\nCreateItem Stocks it. create POST /items\nid=string,false sizes=int32,true ",
    );
    expect(Object.keys(files).filter((path) => !/^(\.diecast|vendor\/proto)\//.test(path))).toEqual([
      "API.txt",
      "proto/lib/item.proto",
      "proto/shop.proto",
    ]);
  });
});

describe("from a spec in memory", () => {
  const api = {
    text: JSON.stringify({ name: "LineItem", fields: [{ name: "sku", type: "string" }] }),
    format: "json",
  } as const;

  it("makes an archive", async () => {
    const { name, zip } = await archiveRepository({ api, answers: [["license", "proprietary"]] });
    const files = unzipSync(zip);
    expect(name).toBe("line-item");
    expect(Buffer.from(files["line-item/LICENSE"]).toString()).toContain("All rights reserved");
    expect(Buffer.from(files["line-item/line-item.json"]).toString()).toContain('"sequence": 3');
  });

  it("refuses a remote with a branch, which it would not push to", async () => {
    await expect(pushRepository(`${await bareRemote()}@next`, { api })).rejects.toThrow("Leave out @next");
  });

  it("pushes, and tells each step", async () => {
    const [remote, steps] = [await bareRemote(), []];
    await pushRepository(remote, { api, onStep: (step) => steps.push(step) });
    expect(steps).toEqual(["compile", "write", "commit", "push"]);
    expect(await succeed("git", ["-C", remote, "show", "main:compose.yaml"])).toContain(
      "LINE_ITEM_DATASTORE",
    );
  });
});
