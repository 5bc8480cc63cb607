import { afterAll, beforeAll, describe, expect, it } from "vitest";
import { openEvents } from "../support/events.ts";
import { grpcClient } from "../support/grpc.ts";
import { serveInProcess } from "../support/in-process.ts";
import { badFields, restClient } from "../support/rest.ts";
import { zooService } from "./zoo.ts";

describe("REST for any service with google.api.http routes", () => {
  let service: Awaited<ReturnType<typeof zooService>>;
  let server: Awaited<ReturnType<typeof serveInProcess>>;
  let rest: ReturnType<typeof restClient>;
  beforeAll(async () => {
    service = await zooService();
    server = await serveInProcess([service]);
    rest = restClient(server.httpUrl);
  });
  afterAll(() => server.stop());

  it.each([
    ["/items/all", "AllItems", {}],
    ["/goods/all", "AllItems", {}],
    ["/items/one", "GetItem", { name: "one" }],
    ["/goods/a%2Fb%2520c", "GetGood", { name: "a/b%20c" }],
    ["/v1/cats/tom", "GetCat", { name: "cats/tom" }],
    ["/v1/cats/tom:walk", "GetCat", { name: "cats/tom:walk" }],
    ["/v1/dogs/rex", "GetDog", { name: "dogs/rex" }],
    ["/v1/dogs/rex:walk", "WalkDog", { name: "dogs/rex" }],
    ["/v1/dogs/rex%3Awalk", "GetDog", { name: "dogs/rex:walk" }],
    ["/files/a/b%20c/d%2Fe", "GetFile", { name: "a/b c/d%2Fe" }],
    ["/items/all?tree.trunk.label=x&count=1", "AllItems", { count: 1, tree: { trunk: { label: "x" } } }],
    ["/items/all?diets=MEAT&diets=2", "AllItems", { diets: ["MEAT", "GRASS"] }],
    [
      "/items/all?wait=1.5s&tame=false&a.number=0",
      "AllItems",
      { wait: "1.500s", tame: false, a: { number: 0 } },
    ],
  ])("sends GET %s to %s", async (path, method, ask) => {
    expect(await rest.ok("GET", path)).toMatchObject({ method, ask });
  });

  it("fills one field from the body, and the rest from the path and the query", async () => {
    const { ask } = await rest.ok("PUT", "/trees/oak?count=3", { branches: [{ label: "twig" }] });
    expect(ask).toMatchObject({ count: 3, tree: { label: "oak", branches: [{ label: "twig" }] } });
  });

  it("round-trips maps, oneofs, optional fields, repeated enums and recursion, answering with response_body", async () => {
    const leaf = { label: "leaf", branches: [] };
    const ask = {
      count: 0,
      diets: ["GRASS", "DIET_UNSPECIFIED"],
      forest: { "9007199254740993": { label: "", branches: [leaf], trunk: leaf } },
      b: { text: "" },
    };
    expect(await rest.ok("POST", "/asks", ask)).toEqual(ask);
  });

  it("answers Empty with an empty object", async () => {
    expect(await rest.ok("DELETE", "/asks/1")).toEqual({});
  });

  it.each([
    ["DELETE", "/asks/many", undefined, "count"],
    ["GET", "/items/all?count=1&count=2", undefined, "count"],
    ["GET", "/items/all?forest=1", undefined, "forest"],
    ["GET", "/items/x?name=y", undefined, "name"],
    ["PUT", "/trees/oak", { label: "elm" }, "tree.label"],
    ["POST", "/asks", { a: {}, b: {} }, "b"],
    ["POST", "/asks", { diets: ["MEAT", "FISH"] }, "diets[1]"],
    ["POST", "/asks", { forest: { x: {} } }, 'forest["x"]'],
  ])("refuses %s %s %j, naming the field", async (method, path, body, field) => {
    const response = await rest.call(method, path, body);
    expect([response.status, badFields(response)]).toEqual([400, [field]]);
  });

  it.each([
    ["GET", "/nowhere", 404],
    ["GET", "/v1/cats/", 404],
    ["POST", "/items/all", 405],
    ["GET", "/items/%zz", 400],
    ["GET", "/unwritten", 501],
  ])("answers %s %s with %i, in the form of every error", async (method, path, status) => {
    const response = await rest.call(method, path);
    expect([response.status, Object.keys(response.body)]).toEqual([
      status,
      ["code", "error", "message", "details"],
    ]);
  });

  it("shows a handler's own failure only as INTERNAL, and goes on", async () => {
    const { status, text } = await rest.call("GET", "/failure");
    const error = await grpcClient(server.rpcAddress, service.desc)
      .call("fail", {})
      .catch((it) => it);
    expect([status, error.code]).toEqual([500, 13]);
    expect(text + error.message).not.toContain("secret");
    expect((await rest.call("GET", "/items/all")).status).toBe(200);
  });

  it("sends a server stream as events, and its failure as the last", async () => {
    const events = await openEvents(`${server.httpUrl}/counts/2`);
    expect(await events.take(2)).toEqual([{ method: "1" }, { method: "2" }]);
    expect(await events.next()).toEqual({ event: "error", data: expect.stringContaining("OUT_OF_RANGE") });
    expect(await events.next()).toBeUndefined();
  });

  it("describes it with separate paths and schemas", async () => {
    const { paths, components } = await rest.ok("GET", "/openapi.json");
    expect(Object.keys(paths)).toEqual(
      expect.arrayContaining(["/v1/cats/{cats_id}", "/v1/dogs/{dogs_id}", "/v1/dogs/{dogs_id}:walk"]),
    );
    expect(Object.keys(components.schemas["zoo.A.Info"].properties)).toEqual(["number"]);
    expect(Object.keys(components.schemas["zoo.B.Info"].properties)).toEqual(["text"]);
  });
});
