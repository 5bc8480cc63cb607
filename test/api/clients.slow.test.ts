import { readdirSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import { compileProtos } from "../../src/proto/compile.ts";
import { tempDir } from "../support/files.ts";
import { grpcClient } from "../support/grpc.ts";
import { diecast, run } from "../support/run.ts";
import { startDiecast, type TestServer } from "../support/server.ts";
import { examples } from "../support/specs.ts";
import { describeWith } from "../support/tools.ts";

let server: TestServer;
beforeAll(async () => {
  server = await startDiecast(["serve", examples]);
});

const samples = [
  { service: "super.DopeService", plural: "dopes", record: { dope_1: "a" }, patch: { dope_2: 7 } },
  {
    service: "ledger.TradeService",
    plural: "trades",
    record: { book: "b", ticket: 1, side: "buy" },
    patch: { amount: "7" },
  },
];

async function succeed(command: string, args: string[], options = {}) {
  const { code, stdout, stderr } = await run(command, args, options);
  expect(code, stdout + stderr).toBe(0);
  return stdout;
}

describeWith(["curl"], "curl, with no content type", () => {
  it.each(samples)("calls every method for $plural", async ({ plural, record, patch }) => {
    const url = (path: string) => `${server.httpUrl}/api/v1/${plural}${path}`;
    const curl = async (method: string, path: string, sent?: object) => {
      const body = sent ? ["-d", JSON.stringify({ username: "ann", payload: [sent] })] : [];
      return JSON.parse(
        await succeed("curl", [
          "-sS",
          "--fail-with-body",
          "--noproxy",
          "*",
          "-X",
          method,
          url(path),
          ...body,
        ]),
      );
    };
    await curl("POST", "", { id: "curl", ...record });
    await curl("PUT", "/curl", record);
    await curl("PATCH", "/curl", patch);
    expect((await curl("GET", "/curl")).payload).toMatchObject([patch]);
    expect((await curl("GET", "?filter=id=curl")).payload).toHaveLength(1);
    expect((await curl("DELETE", "", { id: "curl" })).deleted).toBe(1);
    expect((await curl("GET", "/curl/history")).changes).toHaveLength(4);
  });
});

describeWith(["grpcurl"], "grpcurl, by reflection alone", () => {
  const grpcurl = (args: string[], data = {}) =>
    succeed("grpcurl", ["-plaintext", "-d", JSON.stringify(data), server.rpcAddress, ...args]);

  it("lists the services, describes a method with its route, and checks health", async () => {
    expect((await grpcurl(["list"])).split("\n")).toEqual(
      expect.arrayContaining(samples.map(({ service }) => service)),
    );
    expect(await grpcurl(["describe", "super.DopeService.Create"])).toContain("/api/v1/dopes");
    expect(await grpcurl(["grpc.health.v1.Health/Check"], { service: "super.DopeService" })).toContain(
      '"SERVING"',
    );
  });

  it.each(samples)("calls every method of $service", async ({ service, record, patch }) => {
    const call = async (method: string, request: object) =>
      JSON.parse(await grpcurl([`${service}/${method}`], { username: "ann", ...request }));
    const id = "grpcurl";
    await call("Create", { payload: [{ id, ...record }] });
    await call("Update", { id, payload: [record] });
    await call("Patch", { id, payload: [patch] });
    expect(Object.values((await call("Retrieve", { id })).payload[0])).toContain(Object.values(patch)[0]);
    expect((await call("Delete", { id })).deleted).toBe(1);
    expect((await call("History", { id })).changes.map(({ action }) => action)).toEqual([
      "create",
      "update",
      "update",
      "delete",
    ]);
  });
});

describeWith(["grpcio"], "a Python client built from the written protos", () => {
  it("calls every method of both services, and reads an error's details", async () => {
    const cwd = tempDir();
    expect((await diecast(["proto", examples, "--out", cwd])).code).toBe(0);
    const own = readdirSync(cwd, { recursive: true }).filter((path) => /^(?!google).*\.proto$/.test(path));
    await succeed(
      "python3",
      ["-m", "grpc_tools.protoc", "-I.", "--python_out=.", "--grpc_python_out=.", ...own],
      { cwd },
    );
    const output = await succeed("python3", [join(import.meta.dirname, "client.py"), server.rpcAddress], {
      env: { PYTHONPATH: cwd },
    });
    const refusal = "INVALID_ARGUMENT ['payload']";
    expect(output.trim().split("\n")).toEqual([
      "Dope 1 [1, 2, 3, 3]",
      refusal,
      "Trade 1 [1, 2, 3, 3]",
      refusal,
    ]);
  });
});

describe("a client that knows only the fixed names and numbers", () => {
  const proto = `syntax = "proto3"; package super; import "google/protobuf/timestamp.proto";
    message Info {
      enum Status { draft = 0; active = 1; archived = 2; invalid = 3; }
      google.protobuf.Timestamp created = 1; string created_by = 2;
      google.protobuf.Timestamp updated = 3; string updated_by = 4; Status status = 5;
    }
    message Dope { Info record_info = 1; string id = 2; string dope_1 = 3; int32 dope_2 = 4; }
    message Request { string request_id = 1; string username = 2; string id = 3; repeated Dope payload = 4; }
    message Response { string request_id = 1; repeated Dope payload = 2; }
    service DopeService {
      ${["Create", "Retrieve", "Update", "Patch", "Delete", "History"].map((name) => `rpc ${name}(Request) returns (Response);`).join(" ")}
    }`;

  it("calls every method with one request type and one response type", async () => {
    const service = (await compileProtos(new Map([["old.proto", proto]]))).getService("super.DopeService");
    const { json } = grpcClient(server.rpcAddress, service);
    const created = await json("create", {
      request_id: "r",
      payload: [{ dope_1: "a", record_info: { created_by: "old", status: "active" } }],
    });
    const [{ id }] = created.payload;
    expect(created).toMatchObject({
      request_id: "r",
      payload: [{ dope_1: "a", record_info: { created_by: "old" } }],
    });

    await json("update", { username: "new", payload: [{ id, dope_1: "b" }] });
    await json("patch", { username: "new", id, payload: [{ dope_2: 5 }] });
    expect((await json("retrieve", { id })).payload).toMatchObject([
      { dope_1: "b", dope_2: 5, record_info: { updated_by: "new", status: "active" } },
    ]);
    expect((await json("retrieve", {})).payload.map((it) => it.id)).toContain(id);
    for (const method of ["delete", "history"])
      expect(await json(method, { request_id: "s", username: "new", id })).toEqual({ request_id: "s" });
    await expect(json("retrieve", { id })).rejects.toMatchObject({ code: 5 });
  });
});
