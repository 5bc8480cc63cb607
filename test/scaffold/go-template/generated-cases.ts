import fc from "fast-check";
import type { Case } from "./reference.ts";
import { data } from "./written-cases.ts";

const oneOf = (words: string) => fc.constantFrom(...words.split(" "));
const joined = (item: fc.Arbitrary<string>, maxLength: number, separator = "") =>
  fc.array(item, { minLength: 1, maxLength }).map((items) => items.join(separator));
const sequence = (...parts: (string | fc.Arbitrary<string>)[]) =>
  fc
    .tuple(...parts.map((part) => (typeof part === "string" ? fc.constant(part) : part)))
    .map((texts) => texts.join(""));
const maybe = (item: fc.Arbitrary<string>) => fc.oneof(fc.constant(""), item);
const withData = (template: string): Case => ({ template, data });

const anyText = fc.string({
  unit: fc.constantFrom(..."aZ0 \t\n\0\x7f\"'`\\<&=%é\u00a0\u200b\ufeff\ufffd世😀"),
});
const float = fc.oneof(
  fc.double({ noNaN: true, noDefaultInfinity: true }),
  // Eighths and hundredths land on, and just beside, the ties of rounding.
  fc.tuple(fc.integer({ min: -99999, max: 9999999 }), fc.constantFrom(1, 8, 100, 1e7)).map(([a, b]) => a / b),
);
const json = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 2 },
    fc
      .oneof(float, float, anyText, fc.boolean(), fc.constant(null))
      .map((value) => (value === 0 ? 0 : value)),
    fc.array(tie("value"), { maxLength: 3 }),
    fc.dictionary(anyText, tie("value"), { maxKeys: 3 }),
  ),
})).value;

const integer = fc
  .oneof(fc.bigInt(-300n, 300n), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), fc.bigInt(0x1f600n, 0x1f640n))
  .map(String);
const verb = fc.constantFrom(..."vvvddsqxXobOcUeEfFgGtTwz%");
const directive = sequence(
  "%",
  fc.string({ unit: fc.constantFrom(..."+-# 0"), maxLength: 3 }),
  maybe(fc.nat(24).map(String)),
  maybe(fc.nat(20).map((precision) => `.${precision}`)),
  verb,
);
const argument = fc.oneof(
  fc.constant("."),
  fc.constant("."),
  integer,
  oneOf("1.5-2i nil"),
  fc.constant('(index "é" 1)'),
);

const field = oneOf(
  ". $ $x $x .name .word .empty .port .zero .yes .none .missing .list .nothing .map .map.a $.list $.tree.kids $x.name",
);
const literal = oneOf('0 1 2 -1 1.0 0.5 true false "" "a" "name" `é` \'a\'');
const gap = fc.constantFrom("", "", " ", "\n ");
const action = (...parts: (string | fc.Arbitrary<string>)[]) =>
  sequence(fc.constantFrom("{{", "{{ ", "{{- "), ...parts, fc.constantFrom("}}", " }}", " -}}"), gap);

const { body } = fc.letrec<Record<string, string>>((tie) => ({
  operand: fc.oneof({ maxDepth: 3 }, field, field, literal, sequence("(", tie("pipeline"), ")")),
  pipeline: fc.oneof(
    { maxDepth: 3 },
    field,
    tie("operand"),
    sequence(oneOf("and or print println html js urlquery"), " ", joined(tie("operand"), 3, " ")),
    sequence(oneOf("eq ne lt le gt ge index"), " ", tie("operand"), " ", tie("operand")),
    sequence(tie("pipeline"), " | ", oneOf("not len print and or html")),
    sequence("slice ", oneOf("$.word $.list"), " ", oneOf("0 1 3"), " ", oneOf("1 3 4")),
  ),
  otherwise: sequence(maybe(sequence(action("else"), tie("body"))), action("end")),
  body: joined(
    fc.oneof(
      { maxDepth: 3 },
      oneOf("a b. }} é"),
      action(tie("pipeline")),
      action(oneOf("$x:= $x:=  $y:="), tie("pipeline")),
      action("$x = ", tie("pipeline")),
      action('template "t" ', tie("pipeline")),
      ...["if", "with"].map((keyword) =>
        sequence(
          action(`${keyword} `, tie("pipeline")),
          tie("body"),
          maybe(sequence(action(`else ${keyword} `, tie("pipeline")), tie("body"))),
          tie("otherwise"),
        ),
      ),
      sequence(
        action(
          fc.constantFrom("range ", "range $x := ", "range $x = ", "range $x, $y := "),
          oneOf("$.list $.map $.nothing $.none $ 3"),
        ),
        tie("body"),
        maybe(sequence(action("if ", tie("operand")), action(oneOf("break continue")), action("end"), "+")),
        tie("otherwise"),
      ),
    ),
    3,
  ),
}));

const fragment = sequence(
  fc.oneof(
    oneOf('print print . $ $x .name 1 "a" | ( )'),
    oneOf("{{ }} {{- -}} /* */ , := = - \" ` ' if else end range with break define template block nil not"),
  ),
  fc.constantFrom("", " ", " ", "\n"),
);

export const generated: Record<string, fc.Arbitrary<Case>> = {
  "whole templates": body.map((text) => withData(`{{define "t"}}<{{.}}>{{end}}{{$x := .tree}}${text}`)),
  "printf of any value": fc
    .tuple(directive, argument, json)
    .map(([format, arg, value]) => ({ template: `{{printf "${format}" ${arg}}}`, data: value })),
  "printf of floats": fc
    .tuple(directive, fc.constantFrom(..."vbeEfgGxX"), float)
    .map(([format, floatVerb, value]) => ({
      template: `{{printf "${format.slice(0, -1)}${floatVerb}" .}} {{.}}`,
      data: value === 0 ? 0 : value,
    })),
  "malformed formats": joined(oneOf("% % % [ ] [1] [2] [9] * . 2 - d v é"), 7)
    .filter((format) => !/\d{4}/.test(format))
    .map((format) => withData(`{{printf "${format}" 3 -2 "a"}}`)),
  "escaping and slicing": fc.tuple(anyText, fc.nat(4)).map(([text, cut]) => ({
    template: `{{$s := slice (print . "éé") ${cut}}}{{html $s}} {{js $s}} {{urlquery $s}} {{len $s}} {{printf "%q %9.2s" $s $s}} {{lt $s .}}`,
    data: text,
  })),
  "number literals": joined(oneOf("0 0 1 7 9 _ . e p i x 0x 0b 0o f + -"), 5)
    .filter((text) => !/^[-+]0x[^p]*e[^p]*$/.test(text))
    .map((text) => withData(`{{printf "%T %[1]v" ${text}}}`)),
  "jumbled actions": sequence(
    "{{$x := 1}} {{",
    joined(fragment, 4),
    "}} ",
    maybe(fc.constant("{{end}}")),
  ).map(withData),
};
