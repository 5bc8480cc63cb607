/** Seeded templates, in which variables, answers, names, patterns and line ends meet by chance. */
import fc from "fast-check";
import type { Case } from "./compare.ts";

const of = fc.constantFrom;
const joined = (part, maxLength: number, separator = "") =>
  fc.array(part, { minLength: 1, maxLength }).map((parts) => parts.join(separator));

const word = of(
  "Shop",
  "my app",
  "it's",
  '"q"',
  "Ünï",
  "北京",
  "a_b-c",
  "1,000",
  "&amp;",
  "\\",
  "😀",
  " ",
  "ß",
);
const reference = of(
  "{{ cookiecutter.slug }}",
  "{{ cookiecutter.slug | upper }}",
  "{{ cookiecutter | length }}",
  "{{ cookiecutter.get('a') }}",
  "{{ cookiecutter.get('__c') }}",
  "{{ cookiecutter.b is defined }}",
);
const text = joined(fc.oneof(word, reference), 3);
const scalar = fc.oneof(text, fc.boolean(), fc.integer({ min: -5, max: 500 }), of(null, 1.5));
const plain = { noNullPrototype: true };
const dictionary = fc.dictionary(
  of("k", "items", "z z"),
  fc.oneof(scalar, fc.array(scalar, { maxLength: 2 })),
  plain,
);
const options = fc.uniqueArray(word, { minLength: 1, maxLength: 3 });

/** A default, and perhaps an answer that suits it. */
const variable = fc.oneof(
  fc.tuple(text, fc.oneof(of(undefined), scalar)),
  fc.tuple(scalar, of(undefined)),
  fc.tuple(fc.boolean(), of(undefined, "no", "Y", "1", true, false)),
  options.chain((list) => fc.tuple(of(list), of(undefined, ...list))),
  fc.tuple(dictionary, of(undefined, { added: "{{ cookiecutter.slug }}" }, { added: [1] })),
);

const slugOptions = fc
  .subarray(["max_length=9", "word_boundary=true", "save_order=true", "separator='.'", "lowercase=false"])
  .map((chosen) => chosen.join(", "));
const line = fc.oneof(
  text,
  of(
    "{{ cookiecutter }}",
    "{{ cookiecutter | jsonify }}",
    "{{ cookiecutter.update(seen=cookiecutter | length) }}",
  ),
  of("  {% if cookiecutter.get('a') %}\nyes\n  {% endif %}", "{# note #}", "{% raw %}{{ x }}{% endraw %}"),
  fc
    .tuple(joined(word, 6, " "), slugOptions)
    .map(([words, chosen]) => `{{ ${JSON.stringify(words)} | slugify(${chosen}) }}`),
);
const content = joined(
  fc.tuple(line, of("\n", "\n", "\r\n", "")).map((parts) => parts.join(" ")),
  4,
);
// Cookiecutter visits sibling folders in the file system's order, so a template has one chain of them.
const folder = of("", "src/", "src/{{cookiecutter.slug}}/", "src/{{cookiecutter.slug}}/[x]/");
const name = of("a.txt", "B.md", ".env", "{{cookiecutter.slug}}.py", "{{ 'é' | upper }}.txt", "logo.png");
const pattern = joined(
  of("*", "*", "src", "/", "?", ".txt", "[a-c]", "[!a]", "[x]", "[", "{{cookiecutter.slug}}"),
  3,
);

const template = fc
  .record({
    variables: fc.dictionary(of("a", "b", "__c", "_d", "e"), variable, plain),
    files: fc.dictionary(
      fc.tuple(folder, name).map((parts) => parts.join("")),
      fc.tuple(content, of(0o644, 0o755, 0o600)),
      { minKeys: 2, maxKeys: 6 },
    ),
    settings: fc.record(
      {
        _copy_without_render: fc.array(pattern, { maxLength: 2 }),
        _new_lines: of("\n", "\r\n", ""),
        _jinja2_env_vars: fc.record({ trim_blocks: fc.boolean(), lstrip_blocks: fc.boolean() }),
      },
      { requiredKeys: [] },
    ),
  })
  .map(({ variables, files, settings }): Case => {
    const column = (pairs, index: number) =>
      Object.fromEntries(
        Object.entries(pairs)
          .map(([key, pair]) => [key, pair[index]])
          .filter(([, value]) => value !== undefined),
      );
    // Cookiecutter takes an answer to a private list for a choice among its items, and we for the list.
    const answerable = Object.entries(variables).filter(
      ([key, [value]]) => key[0] !== "_" || !Array.isArray(value),
    );
    return {
      variables: { ...column(variables, 0), ...settings },
      answers: column(Object.fromEntries(answerable), 1),
      files: column(files, 0),
      modes: column(files, 1),
    };
  });

export const generatedCases = (seed: number, numRuns: number) => fc.sample(template, { seed, numRuns });
