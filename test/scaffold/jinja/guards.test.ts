import { describe, expect, it } from "vitest";
import { TemplateError } from "../../../src/scaffold/languages/template-error.ts";
import { render } from "./compare.ts";

function failure(given) {
  try {
    render(given);
  } catch (error) {
    expect(error).toBeInstanceOf(TemplateError);
    return error.message;
  }
  throw new Error("it rendered");
}

describe("an error", () => {
  it("gives the file, the line and a marked excerpt", () => {
    expect(failure("first\r\nHello {{ people[0].nmae | upper }}\n")).toBe(
      [
        "page.txt:2:27: the key 'nmae' is undefined. Did you mean 'name'?",
        "  2 | Hello {{ people[0].nmae | upper }}",
        "    |                           ^",
      ].join("\n"),
    );
  });

  it("points into the included file or the imported macro", () => {
    const files = { "lib.txt": "\n{% macro m() %}\n{{ 1 // 0 }}{% endmacro %}", "bad.txt": "\n{% if %}" };
    expect(failure({ source: "{% import 'lib.txt' as l %}{{ l.m() }}", files })).toMatch(
      /^lib.txt:3:6: division/,
    );
    expect(failure({ source: "{% include 'bad.txt' %}", files })).toMatch(
      /^bad.txt:2:7: expected an expression/,
    );
  });

  it.each([
    ["{{ nmae }}", '"nmae" is undefined. Did you mean "name"?'],
    ["{{ name|lowr }}", 'unknown filter "lowr". Did you mean "lower"?'],
    ["\n{% for a in words %}\n\n", 'page.txt:2:4: this "for" is never closed. End it with "endfor".'],
    ["{% if n %}{% endfor %}", 'unexpected "endfor": expected "elif" or "else" or "endif".'],
    ["{{ 'a' + n }}", '"+" does not work on a str and an int. Join text with "~".'],
    [
      "echo $" + "{#args[@]}",
      'this comment is never closed. If it is meant as text, put it in a "raw" block.',
    ],
  ])("says how to mend %j", (source, message) => {
    expect(failure(source)).toContain(message);
  });
});

describe("JavaScript", () => {
  const owners = [
    "name",
    "n",
    "words",
    "ordered",
    "(1,)",
    "range",
    "range(1)",
    "namespace()",
    "name.upper",
    "self",
  ];
  const names = ["constructor", "__proto__", "prototype", "toString", "length", "can", "slots", "__class__"];

  it.each(owners)("shows no property through %s", (owner) => {
    const probes = names.map((name) => `${owner}.${name}, ${owner}['${name}'], ${owner}|attr('${name}')`);
    expect(render(`{{ [${probes}]|select('defined')|list }}`)).toBe("[]");
  });

  it("lends no global, filter, test or tag", () => {
    expect(
      render("{{ [process, globalThis, require, constructor, __proto__]|select('defined')|list }}"),
    ).toBe("[]");
    expect(failure("{{ n|constructor }}")).toContain("unknown filter");
    expect(failure("{{ n is toString }}")).toContain("unknown test");
    expect(failure("{% constructor %}")).toContain("unknown tag");
    expect(failure("{{ '{0.constructor}'.format(name) }}")).toContain("no value");
  });

  it("treats __proto__ as any other key", () => {
    expect(
      render("{% set ns = namespace() %}{% set ns.__proto__ = {'a': 1} %}{{ ns }}{{ ns.a is defined }}"),
    ).toBe("<Namespace {'__proto__': {'a': 1}}>False");
  });
});

describe("a runaway", () => {
  const doubling = (step) =>
    `{% set ns = namespace(v=[2]) %}{% for i in range(99) %}{% set ns.v = ${step} %}{% endfor %}`;

  it.each([
    ["loop", "{% for i in range(10 ** 12) %}{% endfor %}", "1,000,000 loop turns"],
    [
      "list that grows as it is read",
      "{% for i in words %}{% do words.append(i) %}{% endfor %}",
      "1,000,000 loop turns",
    ],
    ["list", "{{ [0] * 10 ** 10 }}", "over the limit"],
    [
      "work inside a loop",
      "{% set s = 'a' * 10 ** 7 %}{% for i in range(9999) %}{% do s.upper() %}{% endfor %}",
      "over the limit",
    ],
    ["macro", "{% macro m() %}{{ m() }}{% endmacro %}{{ m() }}", "200 nested levels"],
    ["default", "{% macro m(a=m()) %}{% endmacro %}{{ m() }}", "200 nested levels"],
    ["include", { source: "{% include 'a' %}", files: { a: "{% include 'a' %}" } }, "200 nested levels"],
    ["recursive loop", "{% for i in [1] recursive %}{{ loop([1]) }}{% endfor %}", "200 nested levels"],
    [
      "macro in deep blocks",
      `{% macro m() %}${"{% if 1 %}".repeat(150)}{{ m() }}${"{% endif %}".repeat(150)}{% endmacro %}{{ m() }}`,
      "recursion",
    ],
    ["nest of brackets", `{{ ${"(".repeat(9999)}1${")".repeat(9999)} }}`, "200 nested levels"],
    ["nest of blocks", "{% if 1 %}".repeat(9999), "200 nested levels"],
    [
      "comparison",
      "{% do words.append(words) %}{{ words == words + [] }}{{ words|tojson }}",
      "200 nested levels",
    ],
    ["output", "{% for i in range(99) %}{{ 'a' * 10 ** 6 }}{% endfor %}", "32 MiB"],
    ["text", doubling("ns.v ~ ns.v"), "32 MiB"],
    ["repetition", "{{ 'a' * 10 ** 12 }}", "32 MiB"],
    ["width", "{{ '%999999999d' % 1 }}", "32 MiB"],
    ["power", "{{ 9 ** (9 ** 9) }}", "4300 digits"],
    ["product", doubling("[ns.v[0] * ns.v[0]]"), "4300 digits"],
  ])("%s hits a stated limit", (_, given, limit) => {
    expect(failure(given)).toContain(limit);
  });

  it("leaves the next file its whole allowance", () => {
    const source = "{% for i in range(600000) %}{% endfor %}done";
    expect(render(source) + render(source)).toBe("donedone");
  });
});
