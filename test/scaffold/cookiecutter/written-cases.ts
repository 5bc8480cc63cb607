import type { Case } from "./compare.ts";

/** A template with one file, of these lines. */
const lines = (variables: Case["variables"], ...text: string[]): Case => ({
  variables,
  files: { "out.txt": `${text.join("\n")}\n` },
});
const shown = (variables: Case["variables"], answers?: object): Case => ({
  ...lines(variables, "{{ cookiecutter }}"),
  answers,
});
const slug = "{{ cookiecutter.slug }}\n";
const python = (...code: string[]) => `${code.join("\n")}\n`;
const inner = (folder: string) => ({
  [`${folder}/cookiecutter.json`]: `{"name": "${folder}", "size": ["s", "m"]}`,
  [`${folder}/{{cookiecutter.name}}/out.txt`]: "{{ cookiecutter }}",
});
const menu = {
  templates: { a: { path: "./one", title: "One", description: "The first" }, b: { path: "two" } },
};

const variables: Record<string, Case> = {
  "numbers become text, and booleans and null keep their type": shown(
    '{"slug": "app", "a": 1.0, "b": 10, "c": 1e3, "d": 1.50, "e": 12345678901234567890, "f": true, "g": null, "_h": 1.0}',
  ),
  "the order of keys": shown('{"slug": "app", "10": "a", "2": "b", "d": {"10": 1, "2": 2}, "10": "c"}'),
  "_x stays raw and __x is rendered": shown({
    _raw: slug,
    __made: slug,
    _list: [slug, 1],
    __list: [slug, 1],
    _map: { a: { b: 2 } },
    __map: { [slug]: 2 },
    after: "{{ cookiecutter.__map }} {{ cookiecutter._list }}",
  }),
  "dictionaries resolve in a second pass": shown({
    db: { name: "{{ cookiecutter.later }}_db", "{{ cookiecutter.slug }}": [1, { on: true, off: null }] },
    later: "x",
    copy: { of: "{{ cookiecutter.db.name }}" },
  }),
  "choices of every type": shown({
    a: [slug, "b"],
    n: [2, 1],
    b: [false, true],
    d: [{ k: 1 }, {}],
    l: [[1], [2]],
  }),
  "answers are rendered, and later defaults follow": shown(
    { name: "a", upper: "{{ cookiecutter.name | upper }}", __made: "x", _raw: "y" },
    { name: "{{ cookiecutter.slug }}-b", __made: slug, _raw: slug },
  ),
  "answers to choices and booleans": shown(
    { a: ["x", "y"], many: ["p", "q", "r"], docker: true, ci: false, tests: true },
    { a: "y", many: ["r", "p"], docker: "false", ci: " Yes", tests: false },
  ),
  "answers to dictionaries are laid over the default": shown(
    { db: { port: 1, tls: true, hosts: ["a"], pool: { min: 1, max: 2 } } },
    { db: { tls: "no", hosts: ["b", "c"], pool: { max: 9 }, extra: slug } },
  ),
  "answers of another type than a text's default": shown(
    { on: "y", none: "x", map: "", list: "", number: "1", _list: "" },
    { on: false, none: null, map: { a: { b: slug } }, list: ["p", "q"], number: 5, _list: ["p", "q"] },
  ),
  "a default that only an answer can replace": shown({ must: "{{ cookiecutter.must }}" }, { must: "given" }),
  "__prompts__ is no variable": shown({
    a: ["x"],
    __prompts__: { slug: "Name?", a: { __prompt__: "A?", x: "X" } },
  }),
  "_cookiecutter has the options": {
    ...lines({ a: ["x", "y", slug], b: slug, c: { d: 1 }, _e: 1 }, "{{ _cookiecutter }}"),
    answers: { a: "y" },
  },
  "the context gains the template's and the output's places": lines(
    {},
    "{{ cookiecutter._template }} {{ cookiecutter._output_dir }}",
    "{{ cookiecutter._repo_dir }} {{ cookiecutter._checkout }}",
  ),
  ".cookiecutterrc gives defaults, below answers": {
    ...shown({ a: "1", b: "2", c: ["x", "y"], d: true, e: "y", f: "", g: { h: 1, i: 2 } }, { b: "mine" }),
    config: `default_context:\n  a: "${slug.trim()}"\n  b: rc\n  c: y\n  d: no\n  e: yes\n  f: 3.10\n  g: {h: 5}\n  unknown: 1\n`,
  },
  "a default in .cookiecutterrc that does not fit": {
    ...shown({ a: "1", c: ["x"], z: "1" }),
    config: "default_context: {a: rc, c: other, z: rc}",
  },
};

const language: Record<string, Case> = {
  "values print as in Python": lines(
    {},
    "{{ true }} {{ none }} {{ ['a', \"it's\"] }} {{ (1,) }} {{ 4 / 2 }}",
  ),
  "operators and methods are Python's": lines(
    { _empty: [] },
    "{{ '=' * 3 }} {{ 'a' in ('a', 'b') }} {{ [1] + [2] }} {{ 'yes' if cookiecutter._empty else 'no' }}",
    "{% set all = [] %}{{ all.append(1) }} {{ all }} {{ ' a b '.strip().split(' ') }}",
    `{{ "they're a_b x-ray".title() }} {{ "they're a_b x-ray" | title }}`,
  ),
  "an unknown filter in a branch not taken": lines({}, "{% if false %}{{ 1 | nothing }}{% endif %}ok"),
  jsonify: lines(
    { z: "é😀", _a: { y: [1, 2.5, null], b: {} } },
    "{{ cookiecutter | jsonify }}",
    "{{ cookiecutter._a | jsonify(2) }} {{ [1] | jsonify(indent=none) }}",
  ),
  slugify: lines(
    { text: "It's Ångström's 1,000 Straße &amp; Привет 北京 &#x17D;" },
    ...["", "separator='_'", "max_length=12", "max_length=15, word_boundary=true", "lowercase=false"]
      .concat("allow_unicode=true", "stopwords=['it', 's']", "replacements=[['&amp;', 'and']]")
      .concat("regex_pattern='[^a-z_]+'")
      .map((options) => `{{ cookiecutter.text | slugify(${options}) }}`),
  ),
  "{% now %} takes a zone, an offset and a format": lines(
    {},
    "{% now 'utc' %} {% now 'local', '%Y' %} {% now '+05:30', '%H:%M %z' %}",
    "{% now 'America/New_York', '%c %Z %z' %} {% now 'Europe/Oslo' + 'months=5', '%F %T %Z' %}",
    "{% now 'utc' + 'months=1' %} {% now 'utc' - 'years=1, days=31, hours=1.5', '%F %R' %}",
    "{% now 'utc', '%a %A %b %B %C %d %D %e %f %G %g %I %j %p %u %U %V %w %W %x %X %y %-m %_m %^b %%' %}",
  ),
  "random text has its length and alphabet": lines(
    {},
    "{{ random_ascii_string(40) | length }} {{ random_ascii_string(40).isalpha() }}",
    "{{ random_ascii_string(400, punctuation=true).isalpha() }} {{ uuid4() | length }} {{ uuid4()[14] }}",
  ),
  "Jinja's own extensions": lines(
    { _extensions: ["jinja2.ext.do", "jinja2.ext.loopcontrols", "cookiecutter.extensions.SlugifyExtension"] },
    "{% set a = [] %}{% for n in range(5) %}{% if n == 2 %}{% break %}{% endif %}{% do a.append(n) %}{% endfor %}{{ a }}",
  ),
  "_jinja2_env_vars for white space": lines(
    { _jinja2_env_vars: { trim_blocks: true, lstrip_blocks: true } },
    "  {% if true %}\n  a\n  {% endif %}\nb",
  ),
  "_jinja2_env_vars for delimiters": {
    variables: {
      b: "[[ cookiecutter.slug ]]!",
      _jinja2_env_vars: { variable_start_string: "[[", variable_end_string: "]]" },
    },
    beside: { "[[cookiecutter.slug]]/[[cookiecutter.b]]": "{{ kept }} [[ cookiecutter.b ]]" },
  },
  "includes look in the project's folder, then in templates/": {
    files: {
      "both.txt": "project's",
      "deep/page.txt": `{% extends "base.txt" %}{% block b %}{{ super() }} {% include "both.txt" %}{% endblock %}`,
      "macros.txt": `{% import "lib/m.txt" as m with context %}{{ m.hi() }}{% include "none" ignore missing %}`,
    },
    beside: {
      "templates/both.txt": "shared",
      "templates/base.txt": "<{% block b %}base{% endblock %}>\n",
      "templates/lib/m.txt": `{% macro hi() %}${slug}{% endmacro %}`,
    },
  },
};

const files: Record<string, Case> = {
  _copy_without_render: {
    variables: { _copy_without_render: ["*.html", "raw", "a/?.[ct]", "*{{cookiecutter.slug}}.j2"] },
    files: {
      "deep/down/{{cookiecutter.slug}}.html": "{{ kept }}",
      "raw/{{cookiecutter.slug}}/{{ name }}.txt": "{{ kept }}",
      "deep/raw/x.txt": slug,
      "a/b.c": slug,
      "a/bb.c": slug,
      "{{cookiecutter.slug}}.j2": slug,
    },
    modes: { raw: 0o750, "a/b.c": 0o755 },
  },
  "line ends": {
    files: {
      "run.sh": `a\n${slug}`,
      "run.bat": "a\r\n{{ 'x\\ny' }}\r\n",
      "mixed.txt": "a\r\nb\nc\r\n",
      "mac.txt": "a\rb\r",
      "long.txt": `${"a\r\n".repeat(4000)}b\n`,
      "none.txt": "{{ 'x\\ny' }}",
      "bom.txt": `\ufeff${slug}`,
      empty: "",
    },
  },
  _new_lines: { variables: { _new_lines: "\r\n" }, files: { a: `a\n${slug}`, b: "a\r\nb", "c.png": "a\n" } },
  "binary files": {
    files: {
      "photo.jpg": Buffer.from("ffd8ffe000104a464946007b7b0d0a", "hex"),
      "text.pdf": slug,
      "colours.sh": `\x1b[1m${slug}\x1b[0m`,
      "stray.txt": `\f${slug}${"text ".repeat(200)}`,
    },
  },
  modes: {
    files: { "run.sh": slug, key: slug, "private/a": "" },
    modes: { "run.sh": 0o755, key: 0o600, private: 0o700 },
  },
  names: {
    variables: { package: "com.example.shop" },
    files: {
      ".gitignore": slug,
      ".github/packman/ci.yml": slug,
      "src/{{cookiecutter.package.replace('.', cookiecutter._output_dir[0])}}/Main.java": slug,
      "{% if false %}off.txt{% endif %}": "{{ never }}",
      "{{ 'src' }}": "named as a folder",
      "naïve {{ 1 + 1 }}.txt": "",
    },
  },
  "links are read through": {
    variables: { _copy_without_render: ["copied"] },
    files: { "real/a.txt": slug },
    beside: { "shared/b.txt": slug },
    links: { "a.txt": "real/a.txt", "b.txt": "../shared/b.txt", folder: "real", copied: "../shared" },
  },
  "a file changes the variables for those after it": {
    files: { a: "{{ cookiecutter.update(n=1) }}", b: "{{ cookiecutter.n }}", "0/{{cookiecutter.n}}": "" },
  },
  "--directory": { beside: inner("one"), directory: "one" },
  "nested templates": {
    variables: menu,
    beside: { ...inner("one"), ...inner("two") },
    answers: { size: "m" },
  },
  "nested templates, as a list": {
    variables: { template: ["Two (./two)", "One (./one)"] },
    beside: { ...inner("one"), ...inner("two") },
  },
};

const updating = `"""{{ cookiecutter.update({"slug": "new", "added": 1}) }}"""`;
const code: Record<string, Case> = {
  "hooks are rendered, and run in the project, before and after its files": {
    files: { "a.txt": "a", "b.txt": "b" },
    beside: {
      "hooks/pre_gen_project.py": python(
        "import os",
        "print(os.listdir(), os.getcwd(), file=open('before', 'w'))",
      ),
      "hooks/post_gen_project.sh": "#!/bin/sh\r\nmv a.txt {{ cookiecutter.slug }}.txt\r\nchmod 700 b.txt\r\n",
      "hooks/post_gen_project.py~": "raise SystemExit(1)",
      "hooks/other.py": "raise SystemExit(1)",
    },
  },
  "a hook's source changes the variables of later files": {
    ...shown({}),
    beside: { "hooks/pre_gen_project.py": updating },
  },
  "without hooks, it does not": {
    ...shown({}),
    beside: { "hooks/pre_gen_project.py": updating },
    hooks: false,
  },
  "a hook runs the variables as code": {
    ...lines({ a: 'it\'s "é"\n', b: true, c: { d: [null] }, _e: { f: 1.0 } }),
    beside: {
      "hooks/post_gen_project.py": python(
        "import json",
        "from collections import OrderedDict",
        "json.dump({{ cookiecutter }}, open('context.json', 'w'))",
      ),
    },
  },
  "pre_prompt runs unrendered, in a copy": {
    ...lines({}, "{{ cookiecutter.found }}"),
    beside: {
      "hooks/pre_prompt.py": python(
        "import json, os",
        "assert not os.path.exists('ran')",
        "open('ran', 'w')",
        "json.dump({'slug': 'app', 'found': '{{ 1 + 1 }}' + str(len('{{ 1 }}'))}, open('cookiecutter.json', 'w'))",
      ),
    },
  },
  "extensions in Python": {
    variables: {
      _extensions: ["local_extensions.shout", "local_extensions.Here"],
      loud: "{{ 'a' | shout }}",
    },
    files: {
      "{{ 'b' | shout }}.txt": `{{ cookiecutter.update(n=(1, 2.0)) }}{% include "part" %}\r\n{{ here() }}\r\n`,
      "c.txt":
        "{{ cookiecutter }} {{ 'é b' | slugify }} {{ [1] | jsonify }} {% now 'utc' + 'days=1', '%Z' %}",
    },
    beside: {
      "templates/part": "{{ cookiecutter.loud }}",
      "hooks/post_gen_project.py": "open('hook', 'w').write('{{ here() }}')",
      "local_extensions.py": python(
        "import os",
        "from cookiecutter.utils import simple_filter",
        "from jinja2.ext import Extension",
        "@simple_filter",
        "def shout(text):",
        // What an extension prints must not get among the replies. A blank does that without a trace in the log.
        "    print(end=' ', flush=True)",
        "    return text.upper()",
        "class Here(Extension):",
        "    def __init__(self, environment):",
        "        environment.globals['here'] = os.getcwd",
      ),
    },
  },
};

export const soundCases = { ...variables, ...language, ...files, ...code };

export const faultyCases: Record<string, Case> = {
  "an undefined name": lines({}, "{{ cookiecutter.nothing }}"),
  "an undefined name in a comparison": lines({}, "{% if cookiecutter.nothing == 'y' %}{% endif %}"),
  "an undefined name in a path": { files: { "{{ nothing }}": "" } },
  "a default that uses a later variable": shown({ a: "{{ cookiecutter.b }}", b: "" }),
  "a default that uses a dictionary": shown({ d: { k: "v" }, a: "{{ cookiecutter.d.k }}" }),
  "an answer that is no option": shown({ a: ["x"] }, { a: "y" }),
  "an answer that is no boolean": shown({ a: true }, { a: "perhaps" }),
  "a tag that is not closed": lines({}, "{% if true %}"),
  "a tag whose extension is not named": lines({}, "{% do 1 %}"),
  "an include from above": lines({}, "{% include '../cookiecutter.json' %}"),
  "an unknown time zone": lines({}, "{% now 'Nowhere/Land' %}"),
  "an unknown extension": shown({ _extensions: ["no_such_module.Extension"] }),
  "an unknown option of Jinja's": shown({ _jinja2_env_vars: { trim: true } }),
  "a wrong _new_lines": shown({ _new_lines: "crlf" }),
  "a trailing comma": shown('{"slug": "app",}'),
  "no folder for the project": {},
  "a hook that fails": { ...shown({}), beside: { "hooks/post_gen_project.py": "raise SystemExit(3)" } },
  "a nested template at an absolute path": {
    variables: { templates: { a: { path: "/one" } } },
    beside: inner("one"),
  },
};
