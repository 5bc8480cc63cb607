import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { loadApi } from "../../src/factory/load-api.ts";
import { tempDir } from "../support/files.ts";
import { serveHttp } from "../support/http.ts";
import { examples } from "../support/specs.ts";

const a = `syntax = "proto3";
package shop;
// import "commented/out.proto";
import 'b/b.proto'; import "google/api/annotations.proto";
import "google/protobuf/empty.proto";
// Sells things.
service Shop {
  rpc Get(b.B) returns (google.protobuf.Empty) { option (google.api.http) = {get: "/import \\"x.proto\\";"}; }
}
`;
const b = 'syntax = "proto3";\npackage b;\nmessage B {}\nservice Other {}\n';

async function pathsOf(files: Record<string, string>, entry: string, importPaths: string[] = []) {
  const dir = tempDir(files);
  const api = await loadApi(join(dir, entry), { importPaths: importPaths.map((path) => join(dir, path)) });
  return [...api.protos.keys()];
}

function host(files: Record<string, string>) {
  return serveHttp(({ url = "" }, response) => {
    const text = files[url.slice(1).split("?")[0]];
    response.writeHead(text === undefined ? 404 : 200).end(text);
  });
}

describe("loading an API", () => {
  it("reads a spec from its file or from memory", async () => {
    const api = await loadApi(join(examples, "trade.yaml"));
    expect([...api.protos.keys()]).toEqual([
      "ledger/record.proto",
      "ledger/trade.proto",
      "ledger/tradeservice.proto",
    ]);
    expect([...api.bundledProtos.keys()]).toContain("diecast/options.proto");
    expect(api.services.map(({ typeName }) => typeName)).toEqual(["ledger.TradeService"]);
    expect((await loadApi(api.spec ?? "")).protos).toEqual(api.protos);
  });

  it("finds an import in a folder beside the file's own, with no flag", async () => {
    const api = await loadApi(join(tempDir({ "a/a.proto": a, "b/b.proto": b }), "a/a.proto"));
    expect([...api.protos.keys()]).toEqual(["a/a.proto", "b/b.proto"]);
    expect([...api.bundledProtos.keys()]).toEqual(["google/api/annotations.proto", "google/api/http.proto"]);
    expect(api.services.map(({ name }) => name)).toEqual(["Shop"]);
    expect(api.entry.proto.sourceCodeInfo?.location.map((it) => it.leadingComments)).toContain(
      " Sells things.\n",
    );
    expect(api.spec).toBeUndefined();
  });

  it.each([
    ["-I", {}, ["api", "vendor"]],
    ["buf.yaml v2", { "buf.yaml": "version: v2\nmodules: [{path: api}, {path: ./vendor/}]" }, []],
    ["buf.yaml v1", { "api/buf.yaml": "version: v1", "buf.work.yaml": "directories: [api, vendor]" }, []],
  ])("takes its roots from %s", async (_, config, importPaths) => {
    const files = { "api/x/a.proto": a, "vendor/b/b.proto": b, ...config };
    expect(await pathsOf(files, "api/x/a.proto", importPaths)).toEqual(["b/b.proto", "x/a.proto"]);
  });

  it("keeps the folders that spell the package, and no others", async () => {
    const text = 'syntax = "proto3"; package acme.v1;';
    expect(await pathsOf({ "p/acme/v1/x.proto": text }, "p/acme/v1/x.proto")).toEqual(["acme/v1/x.proto"]);
    expect(await pathsOf({ "p #1/my x.proto": text }, "p #1/my x.proto")).toEqual(["my x.proto"]);
  });

  it("follows imports beside a URL", async () => {
    const url = await host({ "main/a/a.proto": a, "main/b/b.proto": b, "page.proto": "<!doctype html>" });
    expect([...(await loadApi(`${url}/main/a/a.proto?token=1`)).protos.keys()]).toEqual([
      "a/a.proto",
      "b/b.proto",
    ]);
    for (const path of ["gone.proto", "page.proto"])
      await expect(loadApi(`${url}/${path}?token=1`)).rejects.toThrow(`${url}/${path}: there is no proto`);
  });

  it.each([
    'syntax = "proto2"; message M { required int32 n = 1 [default = 3]; optional group G = 2 {} }',
    'edition = "2023"; message M { int32 n = 1 [features.field_presence = IMPLICIT]; }',
    'edition = "2024"; message M { int32 n = 1; }',
  ])("compiles %s", async (text) => {
    const api = await loadApi(join(tempDir({ "m.proto": text }), "m.proto"));
    expect(api.registry.getMessage("M")?.fields[0].name).toBe("n");
  });

  it.each([
    ["a BOM", (text: string) => `\uFEFF${text}`],
    ["CRLF", (text: string) => text.replaceAll("\n", "\r\n")],
    ["UTF-16", (text: string) => Buffer.from(`\uFEFF${text}`, "utf16le")],
  ])("reads files saved with %s", async (_, save) => {
    const dir = tempDir({ "a/a.proto": save(a), "b/b.proto": save(b), "buf.yaml": save("version: v2\n") });
    expect([...(await loadApi(join(dir, "a/a.proto"))).protos.values()]).toEqual([a, b]);
  });

  it("gives the compiler's complaint under the user's own path", async () => {
    const dir = tempDir({ "a/a.proto": a, "b/b.proto": `${b}message C { Nope n = 1; }` });
    await expect(loadApi(join(dir, "a/a.proto"))).rejects.toThrow(`${join(dir, "b/b.proto")}:5:13: `);
  });

  it("says how to supply a missing import", async () => {
    const files = { "a.proto": a, "buf.yaml": "version: v2\ndeps: [buf.build/acme/b]" };
    await expect(pathsOf(files, "a.proto")).rejects.toThrow(
      /a\.proto:4: cannot find the import "b\/b\.proto"\. Pass -I[\s\S]*buf export buf\.build\/acme\/b/,
    );
    await expect(pathsOf(files, "a.proto", ["nowhere"])).rejects.toThrow("there is no such folder");
  });

  it("refuses an import that leads out of its root", async () => {
    const files = { "a/a.proto": 'import "../b.proto";', "b.proto": b };
    await expect(pathsOf(files, "a/a.proto")).rejects.toThrow('a.proto:1: cannot import "../b.proto"');
  });
});
