/** Diecast against Cookiecutter on a template of 200 files: whole processes, hooks off, taking turns. */
import { deepStrictEqual } from "node:assert";
import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { median } from "./support/figures.ts";

const fileCount = 200;
const rounds = 15;
const goal = 3;

const cli = fileURLToPath(new URL("../dist/cli/main.js", import.meta.url));

export async function run(): Promise<void> {
  const folder = mkdtempSync(join(tmpdir(), "diecast-bench-"));
  try {
    writeTemplate(join(folder, "template"));
    const ours: number[] = [];
    const theirs: number[] = [];
    // The first round only warms the caches.
    for (let round = 0; round <= rounds; round++) {
      const shared = (output: string): string[] => ["template", "--no-input", "-o", `${output}-${round}`];
      ours.push(time(folder, process.execPath, [cli, "new", ...shared("ours"), "--no-hooks"]));
      theirs.push(time(folder, "cookiecutter", [...shared("theirs"), "--accept-hooks", "no"]));
    }
    const made = filesIn(join(folder, `ours-${rounds}`));
    deepStrictEqual(made, filesIn(join(folder, `theirs-${rounds}`)));
    deepStrictEqual(made.size, fileCount);

    const [diecast, cookiecutter] = [median(ours.slice(1)), median(theirs.slice(1))];
    const ratio = cookiecutter / diecast;
    console.log(
      `A template of ${fileCount} files, median of ${rounds} runs: Diecast ${diecast.toFixed(0)} ms, ` +
        `Cookiecutter ${cookiecutter.toFixed(0)} ms, ${ratio.toFixed(1)} times as fast.`,
    );
    if (ratio < goal) throw new Error(`Diecast must be at least ${goal} times as fast as Cookiecutter.`);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function writeTemplate(folder: string): void {
  const write = (path: string, content: string): void => {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  };
  const variables = {
    name: "Corner Shop",
    slug: "{{ cookiecutter.name | slugify(separator='_') }}",
    author: "Zoë",
    licence: ["MIT", "Apache-2.0"],
    logging: true,
    columns: { id: "int", title: "str", price: "float", in_stock: "bool" },
  };
  write("cookiecutter.json", JSON.stringify(variables));
  for (let index = 0; index < fileCount; index++) {
    const path = `{{ cookiecutter.slug }}/part_${index % 20}/{{ cookiecutter.slug }}_${index}.py`;
    write(path, moduleSource(index));
  }
}

/** About 1.5 KB of mostly plain text, with variables, filters, a condition and a loop. */
function moduleSource(index: number): string {
  const plain = Array.from(
    { length: 16 },
    (_, step) => `    def step_${step}(self, value):\n        return value * ${index} + ${step}\n`,
  );
  return `"""Module ${index} of {{ cookiecutter.name }}, by {{ cookiecutter.author }} ({{ cookiecutter.licence }})."""
{% if cookiecutter.logging -%}
import logging

log = logging.getLogger("{{ cookiecutter.slug }}.${index}")
{%- endif %}


class {{ cookiecutter.name | title | replace(" ", "") }}${index}:
{%- for column, type in cookiecutter.columns.items() %}
    {{ column }}: {{ type }}  # {{ loop.index }}: {{ column.replace("_", " ").capitalize() }}
{%- endfor %}

${plain.join("\n")}`;
}

/** Milliseconds from start to exit. Both programs get a bare environment, so nobody's settings count. */
function time(cwd: string, command: string, args: readonly string[]): number {
  const env = { PATH: process.env.PATH, HOME: cwd, LANG: "C.UTF-8" };
  const start = performance.now();
  const { status, stderr, error } = spawnSync(command, args, { cwd, env, encoding: "utf8" });
  if (error) throw new Error(`Cannot run ${command}; see .ci/install-tools.`, { cause: error });
  if (status !== 0) throw new Error(`${command} failed: ${stderr}`);
  return performance.now() - start;
}

function filesIn(root: string): Map<string, { mode: number; content: string }> {
  const files = new Map<string, { mode: number; content: string }>();
  for (const path of readdirSync(root, { recursive: true, encoding: "utf8" })) {
    const stats = statSync(join(root, path));
    if (!stats.isFile() || path.includes(".diecast")) continue;
    files.set(path, { mode: stats.mode, content: readFileSync(join(root, path), "latin1") });
  }
  return files;
}
