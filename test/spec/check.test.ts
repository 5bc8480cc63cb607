import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { loadSpecs } from "../../src/spec/load-specs.ts";
import { tempDir } from "../support/files.ts";
import { diecast } from "../support/run.ts";
import { examples } from "../support/specs.ts";

const load = (text: string | Uint8Array, name = "spec.yaml") =>
  loadSpecs([join(tempDir({ [name]: text }), name)])[0].spec;
const withFields = (...fields: string[]) =>
  `name: Book\nfields:\n${fields.map((it) => `  - { ${it} }\n`).join("")}`;
const title = "name: title, type: string";

describe("diecast check", () => {
  it("reports every problem of every file at once, each with its place and its fix", async () => {
    const cwd = tempDir({
      "a.yaml": `name: line item\ncolour: red\nfields:\n  - name: price\n    type: money\n    requird: true\n  - { name: id, type: string }\n`,
      "b.json": '{\n  "name": "B"\n  "fields": []\n}',
    });
    const { code, stderr } = await diecast(["check", "."], { cwd });
    expect(code).toBe(1);
    expect(stderr.trim().split("\n")).toEqual([
      "a.yaml:1:1: name: A model's name is letters and digits, with a capital first. Write LineItem.",
      expect.stringMatching(/^a.yaml:2:1: colour: Unknown key "colour". Use one of: .*plural/),
      'a.yaml:5:5: fields[0].type: Unknown type "money". Use "double", or "decimal" for exact amounts.',
      'a.yaml:6:5: fields[0].requird: Unknown key "requird". Did you mean "required"?',
      "a.yaml:7:7: fields[1].name: Every record already has id. Remove this field, or rename it.",
      "b.json:3:3: This is not valid JSON: expected a comma.",
    ]);
  });

  it.each([
    [
      "spec.yaml",
      "# Books\nname: Book\nfields:\n  - name: a # first\n    type: string # text\n  - { name: b, type: bool, sequence: 3 }\n  - { name: c, type: object, fields: [{ name: d, type: date }] }\n",
      "# Books\nname: Book\nfields:\n  - name: a # first\n    type: string # text\n    sequence: 4\n  - { name: b, type: bool, sequence: 3 }\n  - { name: c, type: object, sequence: 5, fields: [{ name: d, type: date, sequence: 1 }] }\n",
    ],
    [
      "spec.json",
      '\uFEFF{"name": "Book", "fields": [{\r\n\t"name": "a",\r\n\t"type": "string"\r\n}]}',
      '\uFEFF{"name": "Book", "fields": [{\r\n\t"name": "a",\r\n\t"type": "string",\r\n\t"sequence": 3\r\n}]}',
    ],
  ])("with --fix writes the numbers into %s, and changes nothing else", async (name, before, after) => {
    const cwd = tempDir({ [name]: before });
    expect((await diecast(["check", name, "--fix"], { cwd })).code).toBe(0);
    expect(readFileSync(join(cwd, name), "utf8")).toBe(after);
  });
});

describe("a spec", () => {
  it.each([
    ["", "Expected keys and values"],
    ["name: Book", 'The key "fields" is missing'],
    ["name: Book\nfields:", ':2:1: fields: The key "fields" has no value'],
    ["name: Book\nname: Again", ":2:1: This key is given twice"],
    [withFields(title).replace("Book", "RecordInfo"), "Choose another name"],
    [`${withFields(title)}package: google`, "Set another package"],
    [`${withFields(title)}plural: a/b`, "Write a_b"],
    [
      `${withFields(title)}create: false\nretrieve: false\nupdate: false\ndelete: false`,
      "Every operation is off",
    ],
    [withFields(title, title), "already a field named title"],
    [withFields("name: dope_1, type: bool", "name: dope1, type: bool"), "would take this for dope_1"],
    [withFields("name: __proto__, type: bool"), "Write proto"],
    [withFields(`${title}, sequence: 2`), "Numbers start at 3"],
    [withFields(`${title}, sequence: 19000`), "Protobuf keeps"],
    [withFields(`${title}, sequence: 3`, "name: b, type: bool, sequence: 3"), "already that of title. Use 4"],
    [`${withFields(`${title}, sequence: 3`)}reserved: [3]`, "3 is reserved"],
    [`${withFields(title)}reserved: [title]`, "title is reserved"],
    [withFields("name: a, type: enum"), "An enum needs values"],
    [withFields("name: a, type: enum, values: [in progress]"), "Write in_progress"],
    [withFields("name: a, type: enum, values: [on_hold, ON_HOLD]"), "cannot tell"],
    [withFields("name: a, type: enum, values: [x], default: y"), "Expected one of x"],
    [withFields("name: a, type: object"), "An object needs fields"],
    [withFields("name: a, type: int32, min: 5, max: 1"), "Swap them"],
    [withFields("name: a, type: int32, min: 5, default: 1"), "default: Must be at least 5"],
    [withFields("name: a, type: bool, max: 1"), "no order or length"],
    [withFields("name: a, type: int32, pattern: x"), "Only text"],
    [withFields(`${title}, pattern: "(?=x)"`), "RE2"],
    [withFields(`${title}, is_list: true, unique: true`), "cannot be indexed"],
    [withFields(`${title}, required: "yes"`), "Expected true or false"],
  ])("is refused with the reason (case %#)", (text, reason) => {
    expect(() => load(text)).toThrow(reason);
  });

  it("cannot share a plural with another", () => {
    const folder = tempDir({ "a.yaml": withFields(title), "b.yaml": `${withFields(title)}package: other` });
    expect(() => loadSpecs([folder])).toThrow(/b\.yaml.*a\.yaml already has the plural "books"/);
  });

  it("numbers a field with the lowest number that is neither claimed nor reserved", () => {
    const { fields } = load(
      `${withFields("name: a, type: bool", "name: b, type: bool, sequence: 3", "name: c, type: bool")}reserved: [5]`,
    );
    expect(fields.map(({ number }) => number)).toEqual([4, 3, 6]);
  });

  it("keeps bounds and defaults as they were written", () => {
    const { fields } = load(
      withFields("name: a, type: int64, max: 9007199254740993", "name: b, type: decimal, default: 1.50"),
    );
    expect(fields.map(({ rules }) => rules.max ?? rules.default)).toEqual(["9007199254740993", "1.50"]);
  });

  it.each([
    ["", "create retrieve update delete"],
    ["retrieve: true", "retrieve"],
    ["delete: false", "create retrieve update"],
    ["create: true\nupdate: false", "create"],
  ])("with %j has the operations: %s", (switches, expected) => {
    const { operations } = load(withFields(title) + switches);
    expect(
      Object.keys(operations)
        .filter((name) => operations[name])
        .join(" "),
    ).toBe(expected);
  });

  it.each([
    ["LineItem", "lineitems"],
    ["Category", "categories"],
    ["SalesPerson", "salespeople"],
    ["News", "news"],
    ["Chassis", "chassis"],
  ])("named %s has the plural %s", (name, plural) => {
    expect(load(withFields(title).replace("Book", name)).plural).toBe(plural);
  });

  it.each(["dope.json", "trade.yaml"])("reads the same however %s was saved", (name) => {
    const text = readFileSync(join(examples, name), "utf8");
    const utf16 = Buffer.from(`\uFEFF${text}`, "utf16le");
    for (const saved of [
      `\uFEFF${text}`,
      text.replaceAll("\n", "\r\n"),
      utf16,
      Buffer.from(utf16).swap16(),
    ]) {
      expect(load(saved, name)).toEqual(load(text, name));
    }
  });
});
