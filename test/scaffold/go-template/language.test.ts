import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { bytesFromText, textFromBytes } from "../../../src/scaffold/languages/go-template/byte-text.ts";
import { executeTemplate } from "../../../src/scaffold/languages/go-template/execute.ts";
import { parseTemplate } from "../../../src/scaffold/languages/go-template/parse.ts";
import { fromJson } from "../../../src/scaffold/languages/go-template/values.ts";
import { limits } from "../../../src/scaffold/languages/limits.ts";

const render = (source: string, data: unknown = {}) =>
  executeTemplate(parseTemplate(source, { file: "a.txt" }), fromJson(data));

describe("errors", () => {
  it("give the file, the line and a marked excerpt", () => {
    expect(() => render("one\r\nport = {{ if eq .port 80 }}x{{ end }}\r\n", { port: 80 })).toThrow(
      [
        "a.txt:2:14: incompatible types for comparison: float64 and int. Numbers from JSON are float64, so write 1.0 rather than 1.",
        "  2 | port = {{ if eq .port 80 }}x{{ end }}",
        "    |              ^",
      ].join("\n"),
    );
  });

  it.each([
    ["a\n{{ if .x }}\n{{ range .y }}{{ end }}\n", 'a.txt:2:4: this block has no "end".'],
    ["\n\n{{ .name \n", "a.txt:3:1: this action is never closed with }}."],
    ["{{ end }}", 'a.txt:1:4: this "end" has no "if", "range" or "with" before it.'],
    ["{{ prinft 1 }}", 'a.txt:1:4: function "prinft" not defined. Did you mean "print'],
    ["{{ project }}", "For the data's key, write .project"],
    ["{{ $name := 1 }}{{ $nmae }}", "a.txt:1:20: undefined variable $nmae. Did you mean $name?"],
    [
      "{{ .my-key }}",
      'a.txt:1:7: unexpected "-" in an action. A key with a dash is read as index . "my-key".',
    ],
    ['{{ "C:\\dir" }}', "a.txt:1:7: \\d is not an escape."],
    ['{{ define "row" }}\n{{ len 1 }}{{ end }}\n{{ template "row" }}', "a.txt:2:4: int has no length."],
    ["{{ print 1 (not) }}", "a.txt:1:13: not takes 1 argument, but got 0."],
  ])("%j", (source, message) => {
    expect(() => render(source)).toThrow(message);
  });
});

describe("limits", () => {
  const doubled = (times: number) => `{{$s := "x"}}{{range ${times}}}{{$s = print $s $s}}{{end}}`;

  it.each([
    ["an endless loop", "{{range 9999999999}}{{end}}", "1,000,000 loop turns"],
    ["loops in loops", "{{range 2000}}{{range 2000}}{{end}}{{end}}", "1,000,000 loop turns"],
    ["a string that grows slowly", '{{$s := ""}}{{range 999999}}{{$s = print $s "xy"}}{{end}}', "loop turns"],
    ["endless recursion", '{{define "a"}}{{template "a"}}{{end}}{{template "a"}}', "200 nested levels"],
    ["deep parentheses", `{{${"(".repeat(50_000)}1${")".repeat(50_000)}}}`, "200 nested levels"],
    ["deep blocks", "{{if 1}}".repeat(50_000), "200 nested levels"],
    [
      "deep blocks in deep calls",
      `{{define "a"}}${"{{if 1}}".repeat(150)}{{template "a"}}${"{{end}}".repeat(151)}{{template "a"}}`,
      "nested too deeply",
    ],
    ["a string that doubles", doubled(99), "32 MiB"],
    ["too much output", `${doubled(20)}{{range 99}}{{$s}}{{end}}`, "32 MiB"],
    ["a huge width", '{{printf "%999999999d" 1}}', "32 MiB"],
    ["a wide list", '{{printf "%9999999v" .}}', "32 MiB"],
  ])("stop %s", (_, source, message) => {
    expect(() => render(source, Array(99).fill(1))).toThrow(new RegExp(`^a\\.txt:1:\\d+: .*${message}`));
  });

  it("leave room for recursion to the stated depth, and for any number of branches", () => {
    const countdown = '{{define "a"}}{{if .}}{{range 1}}.{{template "a" slice $ 1}}{{end}}{{end}}{{end}}';
    const depth = limits.depth - 1;
    expect(render(`${countdown}{{template "a" .}}`, "x".repeat(depth))).toBe(".".repeat(depth));
    expect(render(`{{if 0}}${"{{else if 0}}".repeat(5000)}{{else}}last{{end}}`)).toBe("last");
  });
});

it("shows a template only the keys of its data, never JavaScript's", () => {
  const data = JSON.parse('{"list": [], "text": "a", "own": {"__proto__": "mine"}}');
  expect(render("{{.constructor}} {{.own.__proto__}} {{.own.size}}", data)).toBe(
    "<no value> mine <no value>",
  );
  for (const source of ["{{.list.length}}", "{{.text.constructor}}", "{{(1i).real}}"]) {
    expect(() => render(source, data)).toThrow("can't evaluate field");
  }
  for (const name of ["constructor", "process", "__proto__"]) {
    expect(() => render(`{{${name}}}`)).toThrow(`function "${name}" not defined`);
  }
});

it("takes extra functions, which come before the built-in ones", () => {
  const functions = new Map([["len", { takes: 1, run: ([text]) => `${text}!` }]]);
  expect(executeTemplate(parseTemplate('{{"a" | len | print 1}}', { file: "a", functions }), null)).toBe(
    "1a!",
  );
});

it("carries any bytes through as text", () => {
  const byte = fc.constantFrom(
    0,
    0x41,
    0x80,
    0x90,
    0xa0,
    0xb2,
    0xbf,
    0xc0,
    0xc3,
    0xe0,
    0xed,
    0xef,
    0xf0,
    0xf4,
    0xff,
  );
  fc.assert(
    fc.property(fc.array(byte), (bytes) => {
      expect([...bytesFromText(textFromBytes(Uint8Array.from(bytes)))]).toEqual(bytes);
    }),
    { seed: 1, numRuns: 2000 },
  );
});
