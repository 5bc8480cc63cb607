/** Where we mean to differ from Cookiecutter 2.7.1. docs/cookiecutter.md lists these for users. */
import type { Case } from "./compare.ts";

interface Difference extends Case {
  reason: string;
  /** Our project's files, and some of each one's text. Without it, we refuse. */
  result?: Record<string, string>;
}

const slug = "{{ cookiecutter.slug }}";

export const knownDifferences: Difference[] = [
  {
    reason: "it crashes on text that is not UTF-8, which we copy",
    files: {
      latin: Buffer.from("a café on the corner", "latin1"),
      wide: Buffer.from("\ufeffplain text", "utf16le"),
    },
    result: { latin: "caf\xe9", wide: "\xff\xfep\0" },
  },
  {
    reason: "it takes some UTF-8 text for binary when byte 512 splits a character, and leaves the tags in",
    files: { "README.md": `${slug}\n${"a line of words ".repeat(14)}\n${"日本語の説明です。".repeat(40)}` },
    result: { "README.md": " app\n" },
  },
  {
    reason: "it stops at a folder whose name renders empty, which we skip",
    files: { "{% if false %}docs{% endif %}/a": "", b: "b" },
    result: { b: "b" },
  },
  {
    reason: "it crashes on a dangling link, which we keep",
    files: { a: "a" },
    links: { later: "made-later" },
    result: { a: "a", later: "120777" },
  },
  {
    reason: "it takes any variable named template for a menu, and crashes",
    variables: { template: "basic" },
    files: { a: "{{ cookiecutter.template }}" },
    result: { a: "basic" },
  },
  {
    reason: "it writes outside the project",
    variables: { name: "../outside" },
    files: { "{{cookiecutter.name}}": "" },
  },
  {
    reason: "it transliterates rare letters by another table",
    files: { a: "{{ 'xỿz' | slugify }}" },
    result: { a: "xyz" },
  },
  {
    reason: "it ignores a misspelt answer",
    files: { a: "" },
    answers: { slugg: "shop" },
  },
  {
    reason: "it lets a hook move the project away, where we could neither record nor undo it",
    files: { a: "" },
    beside: { "hooks/post_gen_project.sh": "#!/bin/sh\nmv ../app ../moved\n" },
  },
];
