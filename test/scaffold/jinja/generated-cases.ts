/** Random templates. Most are well typed, so that they compare outputs and not just failures. */
import fc from "fast-check";

const pick = fc.constantFrom;

/** A template literal whose holes are arbitraries. */
const code = (parts: TemplateStringsArray, ...holes: fc.Arbitrary<unknown>[]) =>
  fc.tuple(...holes).map((values) => String.raw({ raw: parts }, ...values));

const literal = (pieces: string[], maxLength: number) =>
  fc.array(pick(...pieces), { maxLength }).map((chosen) => JSON.stringify(chosen.join("")));

const small = fc.integer({ min: -4, max: 9 });
const width = fc.integer({ min: 1, max: 14 });
const bound = fc.oneof(small, pick(""));
const flag = pick("true", "false");
const pieces = [..."aabB  -_.,'\"<&/1éß😀\n\t", "--", "word", "Two-Part", "example.com"];
const textLiteral = literal(pieces, 12);
const part = literal(pieces, 1);
const floatLiteral = fc.oneof(
  fc.integer({ min: -9999, max: 9999 }).map((count) => (count / 8).toFixed(3)),
  code`${small}.${fc.nat(9999)}e${fc.integer({ min: -20, max: 22 })}`,
);
const specification = code`${pick("", "<", "*^", "0=", ">")}${pick("", "+", " ")}${pick("", "", "#")}${pick("", "0")}${pick("", 1, 9, 12)}${pick("", "", ",")}`;
const precision = pick("", ".0", ".1", ".3", ".17");

const { anything } = fc.letrec((tie) => {
  const [int, float, text, list, bool, any] = ["int", "float", "text", "list", "bool", "anything"].map(
    (name) => tie(name),
  );
  const number = fc.oneof(int, float);
  const some = (...choices) => fc.oneof({ maxDepth: 3, depthIdentifier: "expression" }, ...choices);
  return {
    anything: fc.oneof(int, float, text, text, text, list, bool),
    int: some(
      fc.oneof(code`(${small})`, pick("n", "yes", "12345678901234567890")),
      code`(${int} ${pick("+", "-", "*", "//", "%")} ${int})`,
      code`(${fc.oneof(text, list)}|${pick("length", "int", "wordcount")})`,
      code`(${int}|${pick("abs", "round(-1)")})`,
      code`${text}.${pick("find", "rfind", "count")}(${part}, ${small})`,
    ),
    float: some(
      code`(${floatLiteral})`,
      code`(${float} ${pick("+", "-", "*", "/", "//", "%")} ${number})`,
      code`(${float}|round(${small}, ${pick("'common'", "'common'", "'floor'", "'ceil'")}))`,
    ),
    text: some(
      fc.oneof(textLiteral, textLiteral, pick("name", "html")),
      code`(${any} ~ ${any})`,
      code`(${text} + ${text})`,
      code`${text}[${bound}:${bound}:${pick("", -1, 2, -3)}]`,
      code`${text}.${pick("title", "capitalize", "swapcase", "strip", "lstrip", "upper", "expandtabs")}()`,
      code`${text}.${pick("center", "rjust", "zfill")}(${width})`,
      code`${text}.replace(${part}, ${part}, ${small})`,
      code`(${any}|${pick("title", "trim", "e", "safe", "tojson", "tojson(1)", "pprint", "striptags", "urlize", "string")})`,
      code`(${text}|${pick("urlencode", "reverse", "indent", "indent(1, true, true)")})`,
      code`(${textLiteral}|wordwrap(${width}, ${flag}, none, ${flag}))`,
      code`(${text}|truncate(${width}, ${flag}, '.', 0))`,
      code`(${list}|join(${part}))`,
      code`'{:${specification}${pick("", "d", "x", "b")}}'.format(${int})`,
      code`'{:${specification}${precision}${pick("", "f", "e", "g", "%", "G")}}'.format(${float})`,
      code`('%${pick("", "-", "0", "+", "#", " 0")}${pick("", 8)}${precision}${pick(..."sdfegr")}' % ${number})`,
    ),
    list: some(
      fc.oneof(pick("words", "numbers", "[]", "people"), code`[${textLiteral}, ${textLiteral}]`),
      code`[${any}, (${any},), {${part}: ${any}}]`,
      code`(${list} + ${list})`,
      code`${list}[${bound}:${bound}:${pick("", -1, 2)}]`,
      code`${text}.${pick("split", "rsplit")}(${fc.oneof(part, pick("none"))}, ${small})`,
      code`(${fc.oneof(list, textLiteral)}|${pick("sort", "sort(true)", "unique", "reverse", "select", "map('string')", "batch(2, 0)", "slice(3)")}|list)`,
    ),
    bool: some(
      flag,
      code`(${any} ${pick("==", "!=", "and", "or")} ${any})`,
      code`(${number} ${pick("<", ">=")} ${number})`,
      code`(${text} ${pick("<", ">=", "in", "not in")} ${text})`,
      code`(${any} is ${pick("string", "number", "sequence", "lower", "upper", "iterable")})`,
      code`${text}.${pick("istitle", "isalnum", "islower", "isspace")}()`,
    ),
  };
});

const gap = pick("", "", " ", "\n", "  ", "\n  ", " \n\n", "\r\n", "t", "t\n\t");
const sign = pick("", "", "", "-", "+");
const tag = (inside) => code`${gap}{%${sign} ${inside} ${sign}%}${gap}`;
const variable = pick("a", "b");

const { body } = fc.letrec((tie) => {
  const enclosed = (open, close) => code`${tag(open)}${tie("body")}${tag(pick(close))}`;
  return {
    body: fc.array(tie("statement"), { minLength: 1, maxLength: 3 }).map((parts) => parts.join("")),
    statement: fc.oneof(
      { maxDepth: 3 },
      code`${gap}{{${sign} ${variable} ${pick("", "-")}}}${gap}`,
      code`${gap}{#${sign} note ${sign}#}${gap}`,
      tag(code`set ${variable} = ${variable} ~ ${small}`),
      code`${gap}{%${sign} raw ${pick("", "-")}%}${gap}{{ a }}${tag(pick("endraw"))}`,
      enclosed(code`if ${variable}|length is odd`, "endif"),
      enclosed(code`for ${pick("a", "i")} in ${pick("'xy'", "[]", "words if b")}`, "endfor"),
      enclosed(code`with ${variable} = ${variable} ~ 'w'`, "endwith"),
      enclosed(code`set ${variable}`, "endset"),
      enclosed(pick("filter upper", "filter trim"), "endfilter"),
      code`${enclosed(pick("macro m(a)", "macro m(c, b=a)"), "endmacro")}{{ m('m') }}`,
    ),
  };
});

export const generatedExpressions = (seed: number, numRuns: number) =>
  fc.sample(code`{{ [${anything}] }}`, { seed, numRuns });

export const generatedTemplates = (seed: number, numRuns: number) =>
  fc.sample(
    fc.record({
      source: code`{% set a, b = 'A', 'B' %}${body}{{ a }}{{ b }}${gap}`,
      options: fc.record(
        { trim_blocks: fc.boolean(), lstrip_blocks: fc.boolean(), keep_trailing_newline: fc.boolean() },
        { noNullPrototype: true },
      ),
    }),
    { seed, numRuns },
  );
