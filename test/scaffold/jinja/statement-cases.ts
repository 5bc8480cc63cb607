import type { Case } from "./compare.ts";

const files = {
  "base.txt":
    "<{% block head %}H{% endblock %}|{% block body %}B{% block inner %}I{% endblock inner %}{% endblock %}>",
  "middle.txt": "{% extends 'base.txt' %}dropped{% block head %}m({{ super() }}){% endblock %}",
  "rows.txt":
    "{% for w in words %}{% block row scoped %}{{ w }}{% endblock %}{% block plain %}{{ w|d('-') }}{% endblock %}{% endfor %}",
  "needs.txt": "{% block it required %} {# yours #} {% endblock %}",
  "part.txt": "[{{ name|d('?') }} {{ local|d('?') }}]{% set leak = 1 %}\n",
  "lib.txt":
    "text{% set answer = 42 %}{% set _own = 1 %}{% set log = [] %}{% macro hi(who) %}hi {{ who }} {{ name|d('?') }}{% endmacro %}",
  "self.txt": "{% extends 'self.txt' %}",
};
const withFiles = (...sources: string[]) => sources.map((source) => ({ source, files }));

export const statementCases: Record<string, (Case | string)[]> = {
  conditions: [
    "{% if [] %}a{% elif n > 9 %}b{% elif n %}c{% else %}d{% endif %}{% if 0: %}e{% else: %}f{% endif %}",
    "{% if false %}{{ n|nope }}{{ n is nope }}{% endif %}{{ n|nope if false else 'fine' }}",
    "{{ 1, 2 }} {% print n, x %}",
  ],
  loops: [
    "{% for w in words %}{{ [loop.index, loop.index0, loop.revindex, loop.revindex0, loop.first, loop.last, loop.length, loop.previtem|d, loop.nextitem|d, loop.cycle('a', 'b'), loop] }}{% endfor %}",
    "{% for k, v in ordered.items() if k != '2' %}{{ loop.index }}/{{ loop.length }}{{ k }}={{ v }}{% endfor %}",
    "{% for a, (b, c) in [(1, 'xy')] %}{{ a }}{{ b }}{{ c }}{% endfor %}{% for a in 1, 2 %}{{ a }}{% endfor %}",
    "{% for a in [] %}x{% else %}none{% endfor %}{% for a in [1] %}{% break %}{% else %}cut{% endfor %}",
    "{% for t in tree recursive %}{{ loop.depth }}{{ t.id }}({{ loop(t.below) }}){% else %}.{% endfor %}",
    "{% for p in people|sort(attribute='age') %}{{ loop.changed(p.age) }}{% endfor %}",
    "{% for i in range(9) %}{% if i is odd %}{% continue %}{% elif i > 5 %}{% break %}{% endif %}{{ i }}{% endfor %}",
    "{% for i in numbers %}{{ i }}{% if i == 1 %}{% do numbers.append(9) %}{% endif %}{% endfor %}",
    "{% set seen = [] %}{% for c in 'abab' if c not in seen %}{% do seen.append(c) %}{{ c }}{% endfor %}",
    "{% for a in 'ab' %}{% set outer = loop %}{% for b in 'cd' %}{{ outer.index }}{{ loop.index }}{% endfor %}{% endfor %}",
    "{% set g = numbers|select %}{{ g|first }}{{ g|list }}{{ g|list }}",
  ],
  variables: [
    "{% set t = 0 %}{% for i in numbers %}{% set t = t + i %}{{ t }}{% endfor %}{{ t }}",
    "{% set ns = namespace(t=0) %}{% for i in numbers %}{% set ns.t = ns.t + i %}{% endfor %}{{ ns.t }} {{ ns }}",
    "{% if n %}{% set a, b = 1, 2 %}{% endif %}{{ a }}{{ b }}{% with a = 5, c = a %}{{ a }}{{ c }}{% set d = 1 %}{% endwith %}{{ d is defined }}",
    "{% set s %} a{{ n }}{% set t = 1 %} {% endset %}{% set u | trim | upper %} b {% endset %}{{ [s, u, t is defined] }}",
    "{% filter upper | replace('A', 'b') %}a{{ name }}{% endfilter %}{% set é = 1 %}{{ é }}",
    "{% set c = cycler(1, 2) %}{{ c.next() }}{{ c.current }}{{ c.next() }}{{ c.next() }}{{ c.reset() }}{{ c.current }}",
    "{% set j = joiner('|') %}{% for w in words %}{{ j() }}{{ w }}{% endfor %}{{ lipsum(2, false, 3, 4)|wordcount }}",
  ],
  mutation: [
    "{{ words.append(1) }}{% do words.extend('ab') %}{% do words.insert(-1, 0) %}{{ words.pop() }}{{ words.pop(0) }}{% do words.remove(1) %}{{ words }}",
    "{% set same = numbers %}{% set other = numbers.copy() %}{% do same.sort(reverse=true) %}{% do other.reverse() %}{{ [numbers, other, other.index(1), other.count(1)] }}",
    "{% do ordered.update({'2': 0}, z=1) %}{{ ordered.pop('10') }}{{ ordered.pop('q', 1) }}{{ ordered.setdefault('k', []) }}{% do ordered.move_to_end('z', false) %}{{ ordered.popitem() }}{{ ordered }}",
    "{% set keys = ordered.keys() %}{% do ordered.clear() %}{{ keys }}{{ ordered }}{{ {}.fromkeys('ab') }}{{ {'a': none}.get('a', 1) }}",
    "{% do words.append(words) %}{{ words }}",
  ],
  macros: [
    "{% macro m(a, b=a ~ '!', c=none) %}{{ [a, b, c] }}{% endmacro %}{{ m(1) }}{{ m(1, c=3) }}{{ m(*[1, 2], **{'c': 4}) }}{{ [m, m.name, m.arguments] }}",
    "{% macro m(a) %}{{ [a is defined, varargs, kwargs] }}{% endmacro %}{{ m() }}{{ m(1, 2, k=3) }}",
    "{% macro box(t) %}<{{ t }}>{{ caller(1, 2) }}{% endmacro %}{% call(a, b, c=3) box('p') %}{{ a + b + c + n }}{% endcall %}",
    "{% macro m() %}{{ caller is defined }}{{ later }}{% set n = 0 %}{% endmacro %}{% set later = 1 %}{{ m() }}{{ n }}",
    "{% macro down(k) %}{{ k }}{% if k %}{{ down(k - 1) }}{% endif %}{% endmacro %}{{ down(150)|length }}",
  ],
  composition: withFiles(
    "{% set local = 1 %}{% include 'part.txt' %}{% include 'part.txt' without context %}{{ leak is defined }}",
    "{% for local in 'ab' %}{% include ['no.txt', 'part.txt'] %}{% endfor %}{% include 'no.txt' ignore missing %}",
    "{% import 'lib.txt' as lib %}{{ lib.hi(lib.answer) }} {{ lib }} {{ lib._own is defined }}",
    "{% from 'lib.txt' import hi as greet, answer, nope with context %}{{ greet(answer) }}{{ nope is defined }}",
    "{% import 'lib.txt' as a %}{% import 'lib.txt' as b %}{% do a.log.append(1) %}{{ b.log }}",
    "kept{% extends 'middle.txt' %}{{ missing }}{% set top = 1 %}{% block head %}{{ top }}{{ super() }}{{ super.super() }}{% endblock %}{% block inner %}{{ self.head() }}{% endblock %}",
    "{% if n %}{% extends 'rows.txt' %}{% endif %}{% block row %}({{ w }}){% endblock %}",
    "{% extends 'needs.txt' %}{% block it %}mine{% endblock %}",
  ),
  escaping: [
    "{% autoescape true %}{{ html }}{{ html|safe }}{{ html ~ '<'|safe }}{{ [html, '<'|safe]|join('&') }}{% autoescape false %}{{ html }}{% endautoescape %}{% endautoescape %}",
    {
      source:
        "{% macro m() %}<{{ '<' }}{% endmacro %}{{ m() }}{% set s %}<{% endset %}{{ s }}{{ html|replace('T', '<'|safe) }}{{ words }}",
      options: { autoescape: true },
    },
  ],
  text: [
    "a \n {{- n -}} \n b {%- if n %} c {% endif -%}\n d {#- note -#} e {{+ n }}\n",
    "{% raw %}{{ a }} {% if %}{% endraw %} {%- raw -%} b {%- endraw %}\n{% raw %}{% raw %}{% endraw %}",
    "a\r\nb\rc\n{{ 'd\r\ne' }}\n\n",
    "\ufeff{%- if n %}a{% endif %} }} %} #} { {{ {'a': {'b': 1}}}} {{ '}}' }}\u2028",
    {
      source: "a\n{{ 'b\nc' }}{{ 'd e'|wordwrap(1) }}\n",
      options: { newline_sequence: "\r\n", keep_trailing_newline: true },
    },
    {
      source: "  {% if n %}\n  {# note #}\n  {{ n }}\n  {%+ endif +%}\n x {% raw %}\n a\n  {% endraw %}\nb",
      options: { trim_blocks: true, lstrip_blocks: true },
    },
    {
      source: "{{ a }} <%= n -%> <% if n %>b<% endif %><%# note %>",
      options: {
        block_start_string: "<%",
        block_end_string: "%>",
        variable_start_string: "<%=",
        variable_end_string: "%>",
        comment_start_string: "<%#",
        comment_end_string: "%>",
      },
    },
    {
      source: "  # for w in [1,\n 2]:\n{{ w }} # b  ## note\n## whole line\n# endfor\n\nend",
      options: { line_statement_prefix: "#", line_comment_prefix: "##" },
    },
  ],
};

/** Jinja2 refuses each of these. */
export const faultyStatements = [
  "{{ missing }}",
  "{% if missing %}{% endif %}",
  "{% for a in missing %}{% endfor %}",
  "{% for a in n %}{% endfor %}",
  "{% for a, b in words %}{% endfor %}",
  "{% for a in words %}{{ loop(a) }}{% endfor %}",
  "{% set n.a = 1 %}",
  "{% set true = 1 %}",
  "{% if n %}",
  "{% if n %}{% endfor %}",
  "{% endif %}",
  "{% nope %}",
  "{% break %}",
  "{{ n",
  "{{ }}",
  "{{ (n }}",
  "{{ $n }}",
  "{# note",
  "{% raw %} a",
  "{% macro m(a=1, b) %}{% endmacro %}",
  "{% macro m() %}{% endmacro %}{{ m(1) }}",
  "{% macro m(a) %}{% endmacro %}{{ m(1, a=1) }}",
  "{% macro m() %}{% endmacro %}{% call m() %}{% endcall %}",
  "{% block a %}{% endblock %}{% block a %}{% endblock %}",
  "{% block a %}{{ super() }}{% endblock %}",
  ...withFiles(
    "{% include 'no.txt' %}",
    "{% extends 'needs.txt' %}",
    "{% extends 'self.txt' %}",
    "{% extends 'base.txt' %}{% extends 'base.txt' %}",
    "{% from 'lib.txt' import _own %}",
  ),
];
