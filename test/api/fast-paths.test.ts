import { createRegistry, fromJson, toBinary } from "@bufbuild/protobuf";
import fc from "fast-check";
import { expect, it } from "vitest";
import { parseJson } from "../../src/input/parse-json.ts";
import { readMessage } from "../../src/runtime/api/json/read-message.ts";
import { modelOf } from "../../src/runtime/api/record-service.ts";
import { encodeRecords } from "../../src/runtime/schema/encode-records.ts";
import { Violations } from "../../src/runtime/schema/service-error.ts";
import { serviceOf } from "../support/specs.ts";
import { anyRecord, anySpec } from "./any-record.ts";

const model = modelOf(await serviceOf(anySpec));
const records = fc.sample(anyRecord, { seed: 1, numRuns: 150 });
const messages = records.map((record) => fromJson(model.desc, record));

it("reads from JSON the records that protobuf-es reads", () => {
  const reading = { violations: new Violations(), registry: createRegistry() };
  const read = parseJson(JSON.stringify(records), 64).map((json) =>
    readMessage(model.desc, json, "", reading),
  );
  reading.violations.throwIfAny();
  const bytesOf = (message) => Buffer.from(toBinary(model.desc, message)).toString("hex");
  expect(read.map(({ message }) => bytesOf(message))).toEqual(messages.map(bytesOf));
});

it("encodes records in groups as protobuf-es encodes each", () => {
  const hex = (bytes) => Buffer.from(bytes).toString("hex");
  expect(encodeRecords(model, messages).map(hex)).toEqual(
    messages.map((it) => hex(toBinary(model.desc, it))),
  );
});

it("is not misled by keys that only begin as the one before did", () => {
  const key = fc.constantFrom("a", "ab", "", 'a"', "a\\", "\\n", "\n", 'a":1,"b');
  const objects = fc.array(fc.dictionary(key, fc.constant("x"), { noNullPrototype: true }), { minLength: 5 });
  const agrees = fc.property(objects, (list) => {
    expect(parseJson(JSON.stringify(list), 2).map(Object.fromEntries)).toEqual(list);
  });
  fc.assert(agrees, { seed: 1 });
});
