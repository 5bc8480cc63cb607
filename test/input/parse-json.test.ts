import fc from "fast-check";
import { expect, it } from "vitest";
import { JsonNumber, parseJson } from "../../src/input/parse-json.ts";

function plain(json) {
  if (json instanceof JsonNumber) return Number(json.text);
  if (json instanceof Map) return Object.fromEntries([...json].map(([key, value]) => [key, plain(value)]));
  return Array.isArray(json) ? json.map(plain) : json;
}

function outcome(parse: () => unknown) {
  try {
    return parse();
  } catch (error) {
    return error.message.includes("appears twice") ? undefined : "refused";
  }
}

it("agrees with JSON.parse on documents, and on the same with a slip in them", () => {
  const slip = fc.constantFrom("", ...'{}[],:"\\/-+.e01 \n\t\0utn');
  const json = fc.json({ stringUnit: "binary" });
  fc.assert(
    fc.property(json, fc.nat(), fc.nat(1), slip, (whole, place, cut, added) => {
      const at = place % (whole.length + 1);
      for (const text of [whole, whole.slice(0, at) + added + whole.slice(at + cut)]) {
        const ours = outcome(() => plain(parseJson(text, 64)));
        if (ours !== undefined) expect(ours).toEqual(outcome(() => JSON.parse(text)));
      }
    }),
    { seed: 1, numRuns: 3000 },
  );
});

it.each([
  ['{"a": 1,\r\n "a": 2}', 2, 2, 'the key "a" appears twice'],
  ['{"a": 1,}', 1, 9, "expected a key in double quotes"],
  ["{a: 1}", 1, 2, "keys and text go in double quotes"],
  ["[1 2]", 1, 4, "expected a comma"],
  ["[1", 1, 3, "expected ]"],
  ['["C:\\data"]', 1, 2, "write a backslash as"],
  ['["a\n"]', 1, 2, "a string is not closed"],
  ["[] // none", 1, 4, "JSON has no comments"],
  ["[[[1]]]", 1, 3, "max-depth"],
  ["[[], 1, 2, 3]", 1, 12, "max-values"],
])("says where %j goes wrong", (text, line, column, message) => {
  expect(() => parseJson(text, 2, 10)).toThrow(
    expect.objectContaining({ line, column, message: expect.stringContaining(message) }),
  );
});
