/** A studio with 200 models: how it starts, and how soon a saved spec answers. */
import { equal } from "node:assert";
import { fileURLToPath } from "node:url";
import { freePort } from "../test/support/free-port.ts";
import { checkTargets, median, printTable } from "./support/figures.ts";
import { type ServerProcess, Stage } from "./support/processes.ts";
import { fetchJson, product, productSpec } from "./support/products.ts";

const models = 200;
const starts = 5;
const saves = 11;
const token = "bench";
const cli = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));

/** Ten fields, in a package of its own. */
function specNamed(name: string, ...more: object[]): object {
  const fields = [
    ...productSpec.fields,
    { name: "state", type: "enum", values: ["new", "used"] },
    { name: "cost", type: "decimal", min: 0 },
    { name: "added_at", type: "timestamp" },
    { name: "labels", type: "string", is_list: true },
    { name: "maker", type: "object", fields: [{ name: "name", type: "string" }] },
  ];
  return { name, plural: name.toLowerCase(), fields: [...fields, ...more] };
}

export function run(): Promise<void> {
  return Stage.run(async (stage) => {
    const port = await freePort();
    const api = `http://127.0.0.1:${port}/api/v1`;
    const command = [
      process.execPath,
      cli,
      "studio",
      "--http-port",
      `${port}`,
      "--rpc-port",
      "0",
      "--admin-token",
      token,
    ];
    const start = (): Promise<ServerProcess> => stage.start(command, `${api}/model${models - 1}`);
    const save = (method: string, payload: object[]): Promise<unknown> =>
      fetchJson(`${api}/specs`, { payload }, { method, headers: { authorization: `Bearer ${token}` } });

    /** From sending the spec until a record that needs it has been written. */
    async function saveToAnswer(method: string, name: string, field: string): Promise<number> {
      const begun = performance.now();
      await save(method, [
        specNamed(name, { name: field, type: "string", sequence: method === "POST" ? 20 : 21 }),
      ]);
      const payload = [{ name: "first", [field]: "live" }];
      const answer = await fetchJson<{ payload: Record<string, string>[] }>(`${api}/${name.toLowerCase()}`, {
        username: "bench",
        payload,
      });
      equal(answer.payload[0]?.[field], "live");
      return performance.now() - begun;
    }

    const names = Array.from({ length: models }, (_, n) => `Model${n}`);
    let studio = await start();
    await save(
      "POST",
      names.map((name) => specNamed(name)),
    );
    const startTimes: number[] = [];
    for (let round = 0; round < starts; round++) {
      await studio.stop();
      studio = await start();
      startTimes.push(studio.startMs);
    }

    const started = studio.memory().peak;
    for (const name of names)
      await fetchJson(`${api}/${name.toLowerCase()}`, { username: "bench", payload: [product(1)] });
    const [created, changed]: [number[], number[]] = [[], []];
    for (let round = 0; round < saves; round++) {
      created.push(await saveToAnswer("POST", `Fresh${round}`, "first_field"));
      changed.push(await saveToAnswer("PUT", `Model${round}`, "added_field"));
    }

    printTable([
      ["Figure", "Least", "Median", "Most"],
      ...Object.entries({
        "Start, ms": startTimes,
        "New spec, ms": created,
        "Changed spec, ms": changed,
      }).map(([name, times]) => [name, Math.min(...times), median(times), Math.max(...times)]),
    ]);
    checkTargets([
      ["New spec to its first answer, ms", median(created), "under", 500],
      ["Changed spec to its first answer, ms", median(changed), "under", 500],
      [`Start with ${models} models, ms`, median(startTimes), "under", 3000],
      ["Peak memory at the start, MB", started, "under", 400],
      ["Peak memory after a write to each and the saves, MB", studio.memory().peak, "under", 400],
    ]);
  });
}
