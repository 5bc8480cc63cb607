import { beforeAll, expect, it } from "vitest";
import { fieldError, implement } from "../../../src/runtime/app/index.ts";
import { restClient } from "../../support/rest.ts";
import { compileFixture, failure, start } from "./applications.ts";

let radio: object;
beforeAll(async () => {
  radio = (await compileFixture("radio.proto")).getService("radio.v1.Radio");
});

const all = async (stream: AsyncIterable<object>, into = []) => {
  for await (const item of stream) into.push(item);
  return into;
};

it("serves all four kinds of method, inside the interceptors, with the data layer's own objects", async () => {
  const [heard, called] = [[], []];
  const handlers = {
    tune: async ({ frequency }, { data }) => ({ levels: { gain: frequency * data.amplifier.gain } }),
    async *listen({ frequency }) {
      yield* [{ levels: { at: frequency } }, { levels: { at: frequency + 1 } }];
    },
    record: (signals) => all(signals, heard).then(() => ({})),
    async *talk(signals) {
      yield* signals;
    },
  };
  const note = (_, { method, protocol }, next) => called.push(`${method.name} ${protocol}`) && next();
  const { client } = await start({
    data: { amplifier: { gain: 2 } },
    services: [implement(radio, handlers)],
    interceptors: [note],
  });
  const { tune, listen, record, talk } = radio.method;
  const signals = [{ levels: { a: 1 } }, { levels: { b: 2 } }];

  expect(await client(tune, "rest")({ frequency: 4 })).toMatchObject({ levels: { gain: 8 } });
  for (const protocol of ["grpc", "rest"]) {
    expect(await all(client(listen, protocol)({ frequency: 7 }))).toMatchObject([
      { levels: { at: 7 } },
      { levels: { at: 8 } },
    ]);
  }
  await client(record, "grpc")(signals);
  expect(heard).toMatchObject(signals);
  expect(await all(client(talk, "grpc")(signals))).toMatchObject(signals);
  expect(called).toEqual(["Tune rest", "Listen grpc", "Listen rest", "Record grpc", "Talk grpc"]);
});

it.each(["grpc", "rest"])(
  "hides a handler's error behind INTERNAL, and goes on, over %s",
  async (protocol) => {
    async function* listen({ frequency }) {
      yield {};
      throw frequency === 1 ? new Error("a secret") : fieldError("frequency", "Is off the dial.");
    }
    const { client } = await start({ services: [implement(radio, { listen })] });
    const call = client(radio.method.listen, protocol);
    const received = [];

    await expect(all(call({ frequency: 1 }), received)).rejects.toEqual(
      failure("INTERNAL", "Internal error"),
    );
    expect(received).toHaveLength(1);
    await expect(all(call({ frequency: 2 }))).rejects.toMatchObject({ violations: [{ field: "frequency" }] });
  },
);

it("fills a nested field from the body and a list from the path, as grpc-gateway does", async () => {
  const garden = (await compileFixture("garden.proto")).getService("acme.garden.v1.GardenService");
  const { httpUrl } = await start({
    services: [implement(garden, { waterPlant: async ({ plant }) => plant })],
  });
  const plant = await restClient(httpUrl).ok("POST", "/v1/beds/a/plants/b/red,tall:water?plant.height=3", {
    litres: 2,
  });
  expect(plant).toMatchObject({
    name: "beds/a/plants/b",
    tags: ["red", "tall"],
    height: 3,
    care: { litres: 2 },
  });
});
