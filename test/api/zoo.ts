import { readFileSync } from "node:fs";
import { compileProtos } from "../../src/proto/compile.ts";
import { ServiceError } from "../../src/runtime/schema/service-error.ts";

/** zoo.proto's service, whose methods say which of them was called, and with what. */
export async function zooService() {
  const proto = readFileSync(new URL("zoo.proto", import.meta.url), "utf8");
  const desc = (await compileProtos(new Map([["zoo.proto", proto]]))).getService("zoo.Zoo");
  const echoes = desc.methods
    .filter(({ name }) => name !== "Unwritten")
    .map(({ name, localName }) => [localName, async (ask) => ({ method: name, ask })]);
  const handlers = {
    ...Object.fromEntries(echoes),
    forget: async () => ({}),
    fail() {
      throw new Error("SELECT secret");
    },
    async *count({ count }) {
      for (let n = 1; n <= count; n++) yield { method: String(n) };
      throw new ServiceError("OUT_OF_RANGE", "No more.");
    },
  };
  return { desc, handlers };
}
