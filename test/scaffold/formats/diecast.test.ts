import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it, vi } from "vitest";
import { toValue } from "../../../src/scaffold/answers/values.ts";
import { generate } from "../../../src/scaffold/generate.ts";
import { filesIn, tempDir } from "../../support/files.ts";
import { makeProject } from "./project.ts";

beforeAll(() => {
  vi.stubEnv("DIECAST_HOME", tempDir());
});

const template = (manifest: object, files: Record<string, string> = {}) =>
  tempDir({ "diecast.template.json": JSON.stringify(manifest, null, 2), ...files });

const rendered = async (text: string, manifest: object = {}, answers: object = {}, options = {}) =>
  filesIn(await makeProject(template(manifest, { out: text }), answers, options)).out;

describe("questions", () => {
  const questions = {
    name: { default: "{{{ .package_name }}}", pattern: "[a-z][a-z-]*", min: 2 },
    title: { default: "{{{ title .name }}}" },
    port: { default: 8080, min: 1, max: 65535 },
    admin_port: {
      type: "integer",
      default: "{{{ add .port 1 }}}",
      checks: [{ test: "ne .admin_port .port", message: "must differ from the port" }],
    },
    extras: { choices: ["ci", { value: "docs", label: "A manual" }], default: ["ci"], min: 1 },
    stored: { default: true },
    db: {
      when: ".stored",
      questions: {
        kind: { choices: ["sqlite", "postgres"], default: "sqlite" },
        host: { when: 'eq .db.kind "postgres"', default: "localhost" },
      },
    },
  };
  const answered = async (answers: object) =>
    JSON.parse(await rendered("{{{ json . }}}", { questions }, answers));

  it("have types, and defaults made from earlier answers", async () => {
    expect(await answered({})).toEqual({
      name: "shop",
      title: "Shop",
      port: 8080,
      admin_port: 8081,
      extras: ["ci"],
      stored: true,
      db: { kind: "sqlite", host: null },
    });
    expect(
      await answered({ name: "pet-shop", port: "80", extras: "ci,docs", "db.kind": "postgres" }),
    ).toMatchObject({
      title: "Pet Shop",
      admin_port: 81,
      extras: ["ci", "docs"],
      db: { kind: "postgres", host: "localhost" },
    });
  });

  it("are nil where they do not apply, even if answered", async () => {
    expect(await answered({ stored: "false", "db.kind": "postgres" })).toMatchObject({
      stored: false,
      db: null,
    });
  });

  it.each([
    [{ name: "a b" }, '"name" must match [a-z][a-z-]*'],
    [{ name: "a" }, '"name" must have at least 2 characters'],
    [{ port: "70000" }, '"port" must be at most 65535'],
    [{ extras: "" }, '"extras" must have at least 1 item.'],
    [{ admin_port: "8080" }, '"admin_port" must differ from the port'],
    [{ "db.kind": "postgress" }, 'Did you mean "postgres"?'],
    [{ prot: "1" }, 'no question "prot". Did you mean "port"?'],
  ])("refuse %j", async (answers, message) => {
    await expect(answered(answers)).rejects.toThrow(message);
  });

  it("keep a secret out of the record", async () => {
    const source = template({ questions: { pin: { secret: true } } }, { ".env": "PIN={{{ .pin }}}" });
    const root = await makeProject(source, { pin: "open-sesame" });
    expect(filesIn(root)).toEqual({ ".env": "PIN=open-sesame" });
    expect(readFileSync(join(root, ".diecast/origin.json"), "utf8")).not.toContain("sesame");
  });

  it("can name the project's folder", async () => {
    const outputDir = tempDir();
    const source = template({ folder: "{{{ kebab .name }}}", questions: { name: {} } }, { a: "" });
    expect(await makeProject(source, { name: "Pet Shop" }, { outputDir })).toBe(join(outputDir, "pet-shop"));
  });
});

describe("file rules", () => {
  const data = toValue({
    services: [
      { name: "Order", methods: ["Get", "List"] },
      { name: "OrderLine", methods: [] },
    ],
  });

  it("leave out, copy and rename", async () => {
    const files = [
      { match: "docker/", when: ".docker" },
      { match: "{assets,charts}/**", copy: true },
      { match: "assets/index.html", copy: false },
      { match: "gitignore", rename: ".gitignore" },
      { match: "src/java", rename: '{{{ replace "." "/" .package }}}' },
    ];
    const source = template(
      { questions: { docker: { default: false }, package: { default: "com.acme" } }, files },
      {
        "docker/deep/file": "{{{ never parsed",
        "assets/.hidden/{{{ .package }}}": "{{{ raw }}}",
        "assets/index.html": "{{{ .package }}}",
        "src/java/App.java": "",
        "{{{ if .docker }}}Dockerfile{{{ end }}}": "",
        gitignore: "dist",
      },
    );
    expect(filesIn(await makeProject(source))).toEqual({
      "assets/.hidden/com.acme": "{{{ raw }}}",
      "assets/index.html": "com.acme",
      "src/com/acme/App.java": "",
      ".gitignore": "dist",
    });
  });

  it("repeat folders and files, within each other, over the caller's data", async () => {
    const files = [
      { match: "src/{{{ kebab .service.name }}}", each: ".services", as: "service" },
      {
        match: "src/*/method.ts",
        each: ".service.methods",
        when: 'ne .item "List"',
        rename: "{{{ lower .item }}}.ts",
      },
    ];
    const source = template(
      { files },
      {
        "src/{{{ kebab .service.name }}}/index.ts": "{{{ .service.name | plural }}} of {{{ len .services }}}",
        "src/{{{ kebab .service.name }}}/method.ts": "{{{ .service.name }}}.{{{ .item }}}",
      },
    );
    expect(filesIn(await makeProject(source, {}, { data }))).toEqual({
      "src/order/index.ts": "Orders of 2",
      "src/order/get.ts": "Order.Get",
      "src/order-line/index.ts": "OrderLines of 2",
    });
  });

  it("refuse to let one repetition replace another", async () => {
    const source = template({ files: [{ match: "a.ts", each: ".services" }] }, { "a.ts": "" });
    await expect(makeProject(source, {}, { data })).rejects.toThrow("The template makes a.ts twice");
  });

  it("mark files as executable, or as never merged", async () => {
    const files = [
      { match: "run", executable: true },
      { match: "gen", replace: true },
    ];
    const source = template({ files }, { run: "", "gen/a.ts": "", "b.ts": "" });
    const { root, plan } = await generate({ source, dir: tempDir() });
    expect(statSync(join(root, "run")).mode & 0o100).toBe(0o100);
    expect(plan.entries.filter((entry) => entry.replace).map(({ path }) => path)).toEqual(["gen/a.ts"]);
  });

  it("warn when they match nothing", async () => {
    const warn = vi.fn();
    await rendered("", { files: [{ match: "otu", copy: true }] }, {}, { warn });
    expect(warn).toHaveBeenCalledWith(
      expect.stringContaining("files.0.match: nothing in the template matches"),
    );
  });
});

describe("the language", () => {
  it.each([
    ['camel "HTTP server v2"', "httpServerV2"],
    ['pascal "order_line 2"', "OrderLine2"],
    ['snake "OrderLineID"', "order_line_id"],
    ['kebab "Cafe\u0301 Noir"', "caf\u00e9-noir"],
    ['kebab "größeDerDatei"', "größe-der-datei"],
    ['constant "pet-shop"', "PET_SHOP"],
    ['title "pet_shop"', "Pet Shop"],
    ['print (upper "é") (lower "É") (trim " a ")', "Ééa"],
    [
      'list (plural "salesPerson") (plural "CATEGORY") (singular "line_items") (plural "")',
      "[salesPeople CATEGORIES line_item ]",
    ],
    [
      'list (hasPrefix "a" "ab") (hasSuffix "a" "ab") (contains "b" "ab") (contains 2 (list 1 2))',
      "[true false true true]",
    ],
    ['"a.b" | split "." | join "$&" | replace "a" "$&"', "$&$&b"],
    ['"a\\n\\nb" | indent 2', "  a\n\n  b"],
    [
      'groupBy "a.b" (list (dict "a" (dict "b" 1)) (dict "a" (dict "b" 1) "c" 2)) | json',
      '{"1": [{"a": {"b": 1}}, {"a": {"b": 1}, "c": 2}]}',
    ],
    ['dict "a" "say \\"x\\"" "b" (list 1 1.5 nil) | json', '{"a": "say \\"x\\"", "b": [1, 1.5, null]}'],
    ['list (eq 1 1.0) (lt 0.5 1) (printf "%.1f" (float 2))', "[true true 2.0]"],
    ["list year today", "[2031 2031-02-03]"],
  ])("has %s", async (expression, text) => {
    expect(await rendered(`{{{ ${expression} }}}`, {}, {}, { now: new Date("2031-02-03T12:00Z") })).toBe(
      text,
    );
  });

  it.each([
    ["{{{ if .dokcer }}}{{{ end }}}", 'out:1:8: there is no "dokcer". Did you mean "docker"?'],
    ["{{{ .image }}}", "out:1:5: this has no value to print"],
    ["{{{ pascal .docker }}}", "out:1:5: expected a string, but got bool"],
    ['{{{ indent 99999999 "a" }}}', "over the limit of 32 MiB"],
    ["{{{ $l := 1 }}}{{{ range 99999 }}}{{{ $l = list $l }}}{{{ end }}}{{{ $l }}}", "nested too deeply"],
    ["{{{ $l := 1 }}}{{{ range 99 }}}{{{ $l = list $l $l }}}{{{ end }}}{{{ json $l }}}", "over the limit"],
  ])("refuses %s", async (text, message) => {
    const questions = { docker: { default: false }, image: { when: ".docker" } };
    await expect(rendered(text, { questions })).rejects.toThrow(message);
  });

  it("shares the named templates of the partials folder, which it leaves out", async () => {
    const source = template(
      { partials: "parts" },
      {
        "parts/head.tmpl": '{{{ define "head" }}}// {{{ . }}}{{{ end }}}',
        "a.ts": '{{{ template "head" "A" }}}',
      },
    );
    expect(filesIn(await makeProject(source))).toEqual({ "a.ts": "// A" });
  });
});

describe("a script", () => {
  const files = {
    "packman/main.sh": `echo "{\\"flags\\": $(cat "$1")}" > "$2"`,
    out: "{{{ .db.port }}} {{{ json .flags }}}",
  };
  const manifest = { questions: { db: { questions: { port: { default: 5432 } } } } };

  it("gets the answers as flags, and its reply joins them", async () => {
    const root = await makeProject(template(manifest, files), {}, { trust: true });
    expect(filesIn(root)).toEqual({
      out: `5432 {"db.port": "5432", "package_name": "shop", "package_path": ${JSON.stringify(root)}}`,
    });
  });

  it("needs consent", async () => {
    await expect(makeProject(template(manifest, files))).rejects.toThrow("Pass --trust");
  });
});

it.each([
  [{ question: {} }, ':2:3: question: unknown key. Did you mean "questions"?'],
  [{ questions: { a: { defualt: 1 } } }, ':4:7: questions.a.defualt: unknown key. Did you mean "default"?'],
  [{ files: [{ mach: "a" }] }, ':4:7: files.0.mach: unknown key. Did you mean "match"?'],
  [{ files: [{ copy: true }] }, ":3:5: files.0.match: this is missing"],
  [{ tags: "web" }, ":2:3: tags: expected a list"],
  [[], ":1:1: expected an object"],
  [{ version: 2, novelty: 1 }, ":2:3: version: this needs a newer Diecast"],
  [{ questions: { "a-b": {} } }, ":3:5: questions.a-b: a name has only letters, digits and _"],
  [
    { questions: { a: { type: "intger" } } },
    ':4:7: questions.a.type: unknown value. Did you mean "integer"?',
  ],
  [{ questions: { a: { type: "choice" } } }, ':4:7: questions.a.type: the types "choice" and "choices"'],
  [{ questions: { a: { choices: [] } } }, ":4:7: questions.a.choices: this cannot be empty"],
  [
    { questions: { a: { type: "integer", default: "x" } } },
    ":5:7: questions.a.default: this must be a whole number.",
  ],
  [{ questions: { a: { pattern: "(" } } }, ":4:7: questions.a.pattern: error parsing regexp"],
  [{ questions: { a: { min: 2, max: 1 } } }, ":4:7: questions.a.min: this is above max"],
  [{ questions: { a: { default: 1, questions: {} } } }, ":4:7: questions.a.default: a group has only"],
  [{ questions: { a: { when: ".b" }, b: {} } }, ':4:7: questions.a.when: there is no "b"'],
  [{ files: [{ match: "a", when: "docker" }] }, ':5:7: files.0.when: function "docker" not defined'],
  [{ files: [{ match: "a", when: "if .a" }] }, ":5:7: files.0.when: "],
  [{ files: [{ match: "a", each: "1" }] }, ":5:7: files.0.each: expected a list or a map, but got int"],
  [{ files: [{ match: "a", as: "b" }] }, ':5:7: files.0.as: this needs an "each"'],
  [{ partials: ".." }, ":2:3: partials: the template has no such folder"],
])("marks the fault in the manifest %j", async (manifest, message) => {
  await expect(makeProject(template(manifest, { a: "" }))).rejects.toThrow(`diecast.template.json${message}`);
});
