import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { typeNames } from "../../src/spec/spec-types.ts";
import { helpAt, starters, suggestionsAt } from "../../vscode/src/spec/advice.ts";
import { cursorAt } from "../../vscode/src/spec/cursor.ts";
import { spanOf } from "../../vscode/src/spec/problem-span.ts";
import { looksLikeSpec, maxSpecLength, ruleFor } from "../../vscode/src/spec/recognise.ts";
import { tempDir } from "../support/files.ts";
import { diecast } from "../support/run.ts";
import { examples } from "../support/specs.ts";

const syntaxOf = (text: string) => (text.startsWith("{") ? "json" : "yaml");
/** The cursor is at the `¦`. */
const at = (text: string) => cursorAt(text.replace("¦", ""), text.indexOf("¦"), syntaxOf(text));
const offered = (text: string) => {
  const cursor = at(text);
  return cursor ? suggestionsAt(cursor, syntaxOf(text)) : [];
};
const labels = (text: string) => offered(text).map(({ label }) => label);

describe("a file is a spec", () => {
  it.each([
    readFileSync(join(examples, "trade.yaml"), "utf8"),
    readFileSync(join(examples, "dope.json"), "utf8"),
    "name: Book\r\nfields:\r\n",
    "name: Book\nfields:\n  - \n",
    "name: Book\npakage: a\nfields:\n  - { name: a, type: strng, requird: true }",
    "name: Book\nfields:\n  - { name: a, type: string }\n  - { name: b, type: integer }",
    "name: Book\nowner: me\nfields:\n  - { name: a, type: text, is_key: true }",
    "name: Book\nfields:\n  - &a { name: a, type: bool }\n  - { <<: *a, name: b }\n  - { name: c, type: date",
    '{"name": "Book", // a comment\n"fields": [{"name": "a", "type": "bool",',
  ])("with its mistakes: %j", (text) => {
    expect(looksLikeSpec(text, syntaxOf(text))).toBe(true);
  });

  it.each([
    "",
    "name: CI\non: push\njobs: { fields: {} }",
    '{"type": "record", "name": "User", "fields": [{"name": "a", "type": "string"}]}',
    '{"$schema": "table.json", "name": "a", "fields": [{"name": "a", "type": "string"}]}',
    "name: post\nlabel: Post\nfields:\n  - { name: title, type: string }",
    "name: post\nfields:\n  - { name: title, widget: string }",
    "name: host\nfields:\n  - { name: ip, type: keyword }",
    "name: report\nfields: [id, total]",
    "name: page\nfields:\n  title: { type: string }",
    "- name: host\n  fields: []",
    "name: a\nfields: *missing",
    `name: a\nfields: ${"[".repeat(2000)}`,
  ])("but not %#", (text) => {
    expect(looksLikeSpec(text, syntaxOf(text))).toBe(false);
  });

  it("up to a length", () => {
    expect(looksLikeSpec("name: a\nfields:\n#".padEnd(maxSpecLength + 1), "yaml")).toBe(false);
  });

  it("or not, as the setting says", () => {
    const rules = { "specs/**": true, "**/*.form.yaml": false, "": true };
    const paths = ["specs/.old/a.yaml", "specs/a.form.yaml", "a.yaml"];
    expect(paths.map((path) => ruleFor(path, rules))).toEqual([true, false, undefined]);
  });
});

describe("completion", () => {
  it.each(["yaml", "json"] as const)("begins an empty %s file with a sound spec", async (syntax) => {
    const text = starters[syntax].replace(/\$\{\d:(\w+)\}/g, "$1");
    expect(looksLikeSpec(text, syntax)).toBe(true);
    const cwd = tempDir({ [`book.${syntax}`]: text });
    expect(await diecast(["check", `book.${syntax}`], { cwd })).toMatchObject({ code: 0, stderr: "" });
  });

  it.each([
    ["name: A\n¦\nfields: []", "package", "fields"],
    ["name: A\npl¦\nfields: []", "plural", "name"],
    ["fields:\n  - ¦", "type", "plural"],
    ["fields:\r\n  - name: a\r\n    ¦\r\n    type: bool\r\n", "is_key", "type"],
    ["fields:\n- name: a\n  req¦\n- name: b\n  required: true", "required", "name"],
    ["fields:\n  - name: a\n¦", "reserved", "type"],
    ["fields:\n  - { name: a, ¦ }", "type", "name"],
    ["fields:\n  - { name: a, ty¦", "type", "name"],
    ["fields:\n  - fields:\n      - fields: [{ name: a, ¦}]", "min", "name"],
    ['{"name": "A", ¦}', "fields", "name"],
    ['{"fields": [{"name": "a", "¦", "type": "bool"}]}', "unique", "type"],
    ['{"fields": [{}, {"fields": [{"name": "a",\n"un¦\n}]}]}', "unique", "name"],
  ])("offers the keys that are left in %j", (text, present, absent) => {
    expect(labels(text)).toContain(present);
    expect(labels(text)).not.toContain(absent);
  });

  it.each([
    ["fields:\n  - type: ¦", typeNames],
    ["fields:\n  - { type: 'de¦', name: a }", typeNames],
    ['{"fields": [{"type": ¦}]}', typeNames],
    ["delete: ¦\nname: A", ["true", "false"]],
    ["name: ¦", []],
    ["tags:\n  - ¦", []],
    ["fields:\n  - default: { ¦ }", []],
    ["constructor: { ¦ }", []],
    ["name: A # ¦", []],
    ["description: |\n  ¦", []],
    ['{"description": "a type: ¦ b"}', []],
    ['{"name": "A", // ¦\n}', []],
  ])("offers only what fits in %j", (text, expected) => {
    expect(labels(text)).toEqual(expected);
  });

  it.each([
    ["fields:\n  - ty¦", "type", "fields:\n  - type: "],
    ["fields:\n  - ty¦p: bool", "type", "fields:\n  - type: bool"],
    ['fields:\n  - type: "d¦"', "date", 'fields:\n  - type: "date"'],
    ['{"pl¦"}', "plural", '{"plural": }'],
    ['{"pl¦": "a"}', "plural", '{"plural": "a"}'],
    ['{"fields": [{"type": "¦"}]}', "date", '{"fields": [{"type": "date"}]}'],
    ['{"create": t¦}', "true", '{"create": true}'],
  ])("completes %j with %s", (text, label, expected) => {
    const [{ start, end }, bare] = [at(text), text.replace("¦", "")];
    const suggestion = offered(text).find((it) => it.label === label);
    expect(bare.slice(0, start) + suggestion.text + bare.slice(end)).toBe(expected);
  });
});

it.each([
  ["na¦me: A", /text, required\n\nThe message's name/],
  ["fields:\n  - na¦me: a", /The field's name/],
  ["fields:\n  - { ty¦pe: bool }", /One of `bool`, `bytes`/],
  ['{"fields": [{"type": "dec¦imal"}]}', /at most 34 digits/],
  ['{"fields": [{"m¦in": 1}]}', /number or text\n\nThe least value/],
  ["fields:\n  - name: dec¦imal", /^$/],
  ["own¦er: me", /^$/],
])("explains %j", (text, expected) => {
  expect(helpAt(at(text)) ?? "").toMatch(expected);
});

it.each([
  ["type: strng, min: 1 }", "type: strng"],
  ["name: two words # why", "name: two words"],
  ['"pattern": "a\\",b", "min": 1', '"pattern": "a\\",b"'],
  ["values: [a, a] }", "values: [a, a]"],
  ["{ name: a }, { name: b }", "{ name: a }"],
  ["fields:", "fields:"],
  ["", ""],
])("marks a problem at %j as far as %j", (line, expected) => {
  expect(line.slice(0, spanOf(line))).toBe(expected);
});
