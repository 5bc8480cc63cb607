import type { Case } from "./reference.ts";

export const data = {
  name: "Ann",
  empty: "",
  word: "naïve ✓ 😀",
  markup: "<a href='x?y=1&z'>\"\\\u0000\n\u007f\u00ad\u2028\u{e0001}</a>",
  port: 8080,
  zero: 0,
  ratio: 0.125,
  million: 1000000,
  yes: true,
  no: false,
  none: null,
  list: ["a", 2, null, [true]],
  nothing: [],
  map: { b: 1, a: { c: "deep" }, 10: "ten", 2: "two", "\uff5e": 1, "😀": 2, "with-dash": null },
  bare: {},
  größe: "L",
  tree: { name: "root", kids: [{ name: "left", kids: [{ name: "leaf" }] }, { name: "right" }] },
};

/** One case a line. `⏎` stands for a line end inside a case, and `´` for a backquote. */
const lines = (text: TemplateStringsArray): Case[] =>
  text.raw[0]
    .split("\n")
    .filter((line) => line !== "")
    .map((line) => ({ template: line.replaceAll("⏎", "\n").replaceAll("´", "`"), data }));

/** Go renders each of these. */
export const valid: Record<string, Case[]> = {
  "text, comments and trim markers": lines`
plain } }} { text
a  {{- .name -}}  ⏎ b {{- " " -}}⏎c
a {{-3}} {{- 3}} {{3 -}} {{3   -}} {{-⏎3⏎-}} b
a {{/* one⏎two }} */}} b {{- /* trimmed */ -}} c {{/**/}}
{{⏎  print⏎  1⏎  2⏎}}
{{"}}"}}{{´}}⏎{{´}}{{'}'}}
`,
  values: lines`
{{.}}
{{.port}} {{.ratio}} {{.million}} {{.zero}} {{.yes}} {{.größe}}
{{.none}} {{.missing}} {{.missing.deeper}} {{(.none).deeper}} {{.missing.deeper 1}}
{{.list}} {{.nothing}} {{.bare}} {{.map}} {{.map.a.c}} {{(.map).a.c}} {{$.map.a}}
{{.constructor}} {{.__proto__}} {{.map.toString}} {{index . "hasOwnProperty"}}
`,
  literals: lines`
{{0}} {{-0}} {{+7}} {{1_000}} {{0x_fF}} {{0o17}} {{017}} {{0_7}} {{0B101}} {{-9223372036854775808}}
{{1.}} {{.5}} {{-0.0}} {{1e3}} {{1E-7}} {{09.5}} {{1_0.2_5}} {{123456.0}} {{1234567.0}} {{1e21}} {{5e-324}}
{{0x1p4}} {{0X1.8P-1}} {{-0x.8p1}} {{2i}} {{1+2i}} {{-1.5e3-.5i}} {{017i}}
{{'a'}} {{'\n'}} {{'\''}} {{'"'}} {{'é'}} {{'😀'}} {{'\xff'}} {{'\377'}} {{'\u00e9'}}
{{"\a\b\f\n\r\t\v\\\"'"}} {{"\x41\101\u00e9\U0001F600"}} {{"\xff"}} {{eq "\xc3\xa9" "é"}}
{{printf "%T %T %T %T %T %T %T" 1 1.0 'a' 1i 0x1e true nil}}
`,
  variables: lines`
{{$a := 1}}{{$a}}{{$a = "two"}}{{$a}}{{$b:=$a}}{{$b}}
{{$a := 1}}{{if true}}{{$a := 2}}{{$a}}{{end}}{{$a}}{{if true}}{{$a = 3}}{{end}}{{$a}}
{{print ($a := 5) $a}}{{$a}} {{$ := 1}}{{$}} {{$1 := 2}}{{$1}}
{{if $a := .zero}}no{{else if $b := .name}}{{$a}}{{$b}}{{end}}
{{$i := 0}}{{$e := 0}}{{range $i, $e = .list}}{{end}}{{$i}}{{$e}}{{range $e = 3}}{{end}}{{$e}}
{{if false}}{{$undeclared = 1}}{{end}}
`,
  conditions: lines`
{{range .}}{{if .}}T{{else}}F{{end}}{{end}}{{if 0i}}T{{end}}{{if(0.0)}}T{{end}}
{{if .no}}a{{else if .empty}}b{{else if .name}}c{{else}}d{{end}}
{{with .map.a}}{{.c}}{{$.name}}{{end}}{{with .none}}a{{else with .list}}{{.}}{{else}}c{{end}}
{{with $x := .zero}}a{{else}}{{$x}}{{.name}}{{end}}
`,
  loops: lines`
{{range .list}}<{{.}}>{{end}}{{range $i, $e := .list}}{{$i}}={{$e}} {{end}}
{{range $k, $v := .map}}{{$k}}={{$v}} {{end}}{{range $v := .map}}{{$v}}{{end}}
{{range .nothing}}a{{else}}b{{end}}{{range .none}}a{{else}}b{{end}}{{range $x := .bare}}a{{else}}{{$x}}{{end}}
{{range 3}}{{.}}{{end}}{{range $i := len .list}}{{$i}}{{end}}{{range -1}}a{{else}}b{{end}}
{{range index "\x02" 0}}{{printf "%T" .}}{{end}}
{{range 9}}{{if eq . 1}}{{continue}}{{end}}{{with eq . 4}}{{break}}{{end}}{{.}}{{end}}
{{range 2}}{{range 5}}{{.}}{{break}}{{end}}|{{end}}{{range 9223372036854775807}}{{break}}{{end}}
{{range 2}}{{range 0}}{{else}}a{{break}}b{{end}}c{{range 0}}{{else}}d{{continue}}e{{end}}f{{end}}
`,
  "named templates": lines`
{{template "b" .name}}{{define "b"}}[{{.}} {{$}}]{{end}}{{template ´b´}}
{{define "n"}}{{.name}}({{range .kids}}{{template "n" .}}{{end}}){{end}}{{template "n" .tree}}
{{block "b" .name}}hello {{.}}{{end}} {{template "b" 1 | print 2}}
{{block "b" .}} {{end}}{{define "b"}}filled{{end}}{{define "b"}}⏎{{end}}
{{if true}}{{block "b" $x := 1}}{{.}}{{end}}{{$x}}{{end}}
`,
  functions: lines`
{{and 1 0 (len 3)}} {{or 0 "a" (len 3)}} {{and 1 2}} {{or 0 .none}} {{0 | and 1}} {{not .list}} {{not nil}}
{{len .word}} {{len .list}} {{len .map}} {{.name | len | printf "%03d"}} {{.name|}}
{{index .list 3 0}} {{index .map "a" "c"}} {{index .map "x"}} {{index .word 2}} {{index .name}}
{{slice .word 0 4}} {{slice .word 3}} {{slice .list 1 3}} {{slice .list 1 2 3}} {{slice .name}}
{{eq (print (slice .word 0 3) (slice .word 3)) .word}} {{printf "%q" (slice .word 0 3)}}
{{eq 1 2 1}} {{eq .port 8080.0}} {{eq .none nil}} {{eq .list nil}} {{eq .missing 1}} {{eq 1 1 "a"}} {{eq 1i 1i}}
{{ne .yes .no}} {{lt 1 2}} {{le 2.0 2.0}} {{gt "😀" "～"}} {{ge (index .name 0) 65}}
{{print 1 2 "a" "b" 3 nil .none true}}|{{println 1 "a" .missing}}|{{print}}{{println}}
{{html .markup}} {{js .markup}} {{urlquery .markup .word "~-_.*"}} {{html 1 2 .none .list}} {{js "\xff"}}
`,
  printf: lines`
{{printf "%d|%5d|%-5d|%05d|%+d|% d|%.3d|%.0d|%x|%#X|%#o|%O|%#b" 1 2 3 -4 5 6 7 0 -255 255 8 8 5}}
{{printf "%c|%q|%+q|%U|%#U|%c|%q" 233 233 233 128512 128512 -1 55296}}
{{printf "%f|%.0f|%.0f|%.2f|%8.3f|%-8.1f|%+08.2f|%.30f" 1.5 0.5 2.5 0.125 3.14159 1.25 -1.0 0.1}}
{{printf "%e|%.0E|%.1e|%g|%.3g|%G|%#g|%#.0f|%v|%.2v" 1234.5 95.0 9.99 1e-5 1234.5 1e30 1.0 2.0 1e6 123.0}}
{{printf "%x|%X|%.1x|%.0x|%#x|%b|%x" 1.5 0.1 1.99 1.5 1.0 1.0 5e-324}}
{{printf "%s|%9s|%-9s|%.3s|%05s|%q|%+q|%#q|%#q" .name .word .name .word .name .markup .word .word "´"}}
{{printf "%x|% X|%#x|%# x|%.2x|%8x" .word .word .name .name .name ""}}
{{printf "%t|%6t|%v|%#v|%+v|%q|%5.1f" true false .list . .map .list .list}}
{{printf "%d|%s|%z|%é|%d|%w|%p" .port 1 "a" true nil .list 1}}
{{printf "%d %d" 1}}|{{printf "%d" 1 "a" nil}}|{{printf "%"}}|{{printf "%5%|%."}}|{{printf "%!"}}
{{printf "%[2]d %[1]d %d" 1 2}}|{{printf "%[3]d %[0]d %[x]d %[1]2d %[" 1}}|{{printf "%[2]*.[1]*[3]f" 1 6 2.0}}
{{printf "%*d|%*d|%.*f|%*d|%.*d" 4 1 -4 2 1 2.25 "a" 3 -1 4}}
{{printf "%6.1f|%#v|%v" 1+2i (index "a" 0) (index "a" 0)}}
`,
  "custom delimiters": [
    {
      template: "{{ .name }} {{{ .name }}} {{{- /* c */ -}}} {{{.name}}}}",
      data,
      delimiters: ["{{{", "}}}"],
    },
    { template: "«.name» «- if .yes -» y «end»", data, delimiters: ["«", "»"] },
    { template: "|.name| |$| |(1)|", data: { name: 1 }, delimiters: ["|", "|"] },
    { template: "<!-- .name --> <!--- .port --->  x", data, delimiters: ["<!--", "-->"] },
  ],
  "bytes and line ends": [
    { template: "\uFEFFa\r\n{{- if .yes -}}\r\nb\r\n{{end}}\r\n{{`c\r\nd`}}", data },
    {
      template: Buffer.from("caf\xe9 {{.word}} \xff\xc3 \xed\xb2\x80 \xf4\x90\x80\x80{{`\xe9`}}", "latin1"),
      data,
    },
    { template: "{{.}} {{.a}} {{$}}", data: null },
    { template: "{{.}} {{len .}}", data: "lone \ud800 \udc80" },
    { template: "" },
  ],
};

/** Go refuses each of these. */
export const invalid: Case[] = lines`
{{
{{}}
{{.name
{{/* open
{{/* c */ }}
{{ /* c */}}
{{.name-}}
{{"open}}
{{"a⏎b"}}
{{"\q"}}
{{"\'"}}
{{"\ud800"}}
{{"\400"}}
{{'ab'}}
{{''}}
{{08}}
{{1__0}}
{{1x}}
{{0x1.8}}
{{1e999}}
{{1+2}}
{{9223372036854775808}}
{{nil}}
{{"a".b}}
{{..a}}
{{.a.}}
{{(1}}
{{1)}}
{{()}}
{{print(1)}}
{{1 2}}
{{1 | 2}}
{{1 | .name}}
{{| print}}
{{.name 1}}
{{.name.first}}
{{.none.first}}
{{range .list}}{{.x}}{{end}}
{{upper .name}}
{{$x}}
{{$x = 1}}
{{$x := 1}}{{$x=2}}
{{$a, $b := .list}}
{{if true}}{{$x := 1}}{{end}}{{$x}}
{{if false}}{{$x := 1}}{{else}}{{$x}}{{end}}
{{$x := 1}}{{define "a"}}{{$x}}{{end}}
{{if}}{{end}}
{{if 1}}
{{end}}
{{else}}
{{if 1}}{{else}}{{else}}{{end}}
{{if 1}}{{else with 1}}{{end}}
{{range 1}}{{else if 1}}{{end}}
{{if 1}}{{end 1}}
{{break}}
{{range 1}}{{else}}{{continue}}{{end}}
{{range 1}}{{block "a" .}}{{break}}{{end}}{{end}}
{{range .port}}{{end}}
{{range .name}}{{end}}
{{range $i, $e := 3}}{{end}}
{{range $a, $b, $c := .list}}{{end}}
{{template "absent"}}
{{template .name}}
{{block "a"}}{{end}}
{{if 1}}{{define "a"}}{{end}}{{end}}
{{define "a"}}1{{end}}{{define "a"}}2{{end}}
{{define "a"}}{{template "a"}}{{end}}{{template "a"}}
{{eq .port 8080}}
{{eq .list .list}}
{{eq 1}}
{{lt true false}}
{{lt .none 1}}
{{not 1 2}}
{{and}}
{{len 1}}
{{len .missing}}
{{index .list 4}}
{{index .list -1}}
{{index .list .zero}}
{{index .map 1}}
{{index .map "x" "y"}}
{{index .none}}
{{slice .name 2 1}}
{{slice .name 0 1 2}}
{{slice .map}}
{{printf 1}}
{{call .name}}
`;

/** The known differences of docs/writing-templates.md. Without `ours`, we refuse the template. */
export const differing: (Case & { ours?: string; go: RegExp })[] = [
  { template: Buffer.from('{{"\xe9"}}', "latin1"), ours: "\xe9", go: /^\xef\xbf\xbd$/ },
  { template: "{{slice . 0 4}}", data: [1, 2, 3], go: /^\[1 2 3 <nil>\]$/ },
  { template: '{{printf "%p" .}}', data: [1], ours: "%!p([]interface {}=[1])", go: /^0x/ },
  { template: '{{printf "%T" -0x1e}}', ours: "int", go: /^float64$/ },
  { template: "{{if false}}{{9223372036854775808}}{{end}}.", go: /^\.$/ },
  { template: '{{printf "%.10000010s" "a"}}', ours: "a", go: /^%!\(NOVERB\)/ },
];
