import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv } from "ajv";
import { expect, it } from "vitest";
import { parse } from "yaml";
import { specJsonSchema } from "../../src/spec/spec-keys.ts";
import { anySpec } from "../api/any-record.ts";
import { examples } from "../support/specs.ts";

it("keeps schema/spec.schema.json current (write it with vitest --update)", async () => {
  await expect(`${JSON.stringify(specJsonSchema(), null, 2)}\n`).toMatchFileSnapshot(
    "../../schema/spec.schema.json",
  );
});

it("lets an editor tell a good spec from a bad one", () => {
  const validate = new Ajv({ allowUnionTypes: true }).compile(specJsonSchema());
  const good = ["dope.json", "trade.yaml"].map((name) => parse(readFileSync(join(examples, name), "utf8")));
  const inObject = (field: object) => ({
    name: "A",
    fields: [{ name: "a", type: "object", fields: [field] }],
  });
  const bad = [
    { name: "A" },
    inObject({ name: "b", type: "text" }),
    inObject({ name: "b", type: "bool", requird: true }),
  ];
  expect([...good, anySpec, ...bad].map((spec) => validate(spec))).toEqual([
    true,
    true,
    true,
    false,
    false,
    false,
  ]);
});
