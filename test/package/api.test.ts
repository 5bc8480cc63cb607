/** A change to these files is a change to a promise. If it is meant: npx vitest run test/package/api --update */
import { expect, it } from "vitest";
import { publicTypes } from "./public-types.ts";

const entries = {
  diecast: "library/index.d.ts",
  runtime: "runtime/app/index.d.ts",
  "runtime-testing": "runtime/app/testing/index.d.ts",
};
const types = publicTypes(Object.values(entries));

it.each(Object.keys(entries).map((name, at) => [name, types[at]]))("keeps the types of %s", (name, text) =>
  expect(`${text}\n`).toMatchFileSnapshot(`../../api/${name}.txt`),
);
