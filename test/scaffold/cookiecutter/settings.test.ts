/** The files that a user of Cookiecutter already has: replay files and .cookiecutterrc. */
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { filesIn, tempDir } from "../../support/files.ts";
import { diecast } from "../../support/run.ts";
import { describeWith } from "../../support/tools.ts";
import { callCookiecutter, writeTemplate } from "./compare.ts";

/** Runs `diecast new` for a user whose home holds `home`. */
async function runNew(args: string[], home = {}, env = {}) {
  const [cwd, root] = [tempDir(home), tempDir()];
  const result = await diecast(["new", args[0], root, ...args.slice(1)], { cwd, env: { HOME: cwd, ...env } });
  return { ...result, files: filesIn(root) };
}

const greeting = { variables: { name: "nobody" }, files: { a: "{{ cookiecutter.name }}" } };

describeWith(["cookiecutter"], "a replay file that Cookiecutter wrote", () => {
  it("makes the same project again, random values too, and --set wins over it", async () => {
    const template = writeTemplate({
      variables: {
        name: "",
        tag: "{{ '{{ 1 }}' }}",
        on: "y",
        size: ["s", "m"],
        db: { port: 1 },
        __id: "{{ uuid4() }}",
      },
      files: {
        a: "{% for name, value in cookiecutter.items() if name[1] == '_' or name[0] != '_' %}{{ [value] }}{% endfor %}",
      },
    });
    const [output, replays] = [tempDir(), tempDir()];
    const config = join(tempDir({ config: `replay_dir: ${replays}` }), "config");
    const extra_context = { name: "Zoë 😀", on: false, size: "m", db: { port: 2 } };
    await callCookiecutter([
      { template, output_dir: output, config_file: config, no_input: true, extra_context },
    ]);
    const [replay] = Object.keys(filesIn(replays)).map((name) => join(replays, name));
    const made = readFileSync(join(output, "app/a"), "utf8");

    expect((await runNew([template, "--answers", replay])).files).toEqual({ a: made });
    const changed = await runNew([template, "--answers", replay, "--set", "size=s"]);
    expect(changed.files).toEqual({ a: made.replace("['m']", "['s']") });
  });
});

describe("a replay file", () => {
  it("may hold answers that the template no longer asks for", async () => {
    const replay = JSON.stringify({ cookiecutter: { name: "Ann", gone: "x", _template: "elsewhere" } });
    const { files } = await runNew([writeTemplate(greeting), "--answers", "replay.json"], {
      "replay.json": replay,
    });
    expect(files).toEqual({ a: "Ann" });
  });
});

describe(".cookiecutterrc", () => {
  const defaults = "default_context:\n  name: Zoë\n";

  it("is found in the home folder, or where COOKIECUTTER_CONFIG says", async () => {
    const home = { ".cookiecutterrc": defaults, other: "default_context: {name: Bo}" };
    const template = writeTemplate(greeting);
    expect((await runNew([template], home)).files).toEqual({ a: "Zoë" });
    expect((await runNew([template], home, { COOKIECUTTER_CONFIG: "other" })).files).toEqual({ a: "Bo" });
  });

  it("spells out abbreviations", async () => {
    const template = writeTemplate(greeting);
    const home = { ".cookiecutterrc": `abbreviations:\n  mine: ${template}\n  at: "/{0}"\n` };
    expect((await runNew(["mine"], home)).files).toEqual({ a: "nobody" });
    expect((await runNew([`at:${template.slice(1)}`], home)).files).toEqual({ a: "nobody" });
  });

  it("names the line of a fault", async () => {
    const { code, stderr } = await runNew([writeTemplate(greeting)], {
      ".cookiecutterrc": "a: 1\nb: c: d\n",
    });
    expect([code, stderr]).toEqual([1, expect.stringContaining(".cookiecutterrc:2: ")]);
  });

  it("refuses an alias that leads nowhere", async () => {
    const { stderr } = await runNew([writeTemplate(greeting)], {
      ".cookiecutterrc": "default_context: *none\n",
    });
    expect(stderr).toMatch(/^\S+\.cookiecutterrc: an alias is missing.*\n$/);
  });

  it.each([
    ["a BOM and CRLF", (text) => `\ufeff${text.replaceAll("\n", "\r\n")}`],
    ["UTF-16", (text) => Buffer.from(`\ufeff${text}`, "utf16le")],
  ])("and cookiecutter.json may be saved with %s", async (_, save) => {
    const template = writeTemplate({ files: { a: "{{ cookiecutter.name }} {{ cookiecutter.city }}" } });
    writeFileSync(
      join(template, "cookiecutter.json"),
      save('{\n"slug": "app", "name": "",\n"city": "Tromsø"}\n'),
    );
    expect((await runNew([template], { ".cookiecutterrc": save(defaults) })).files).toEqual({
      a: "Zoë Tromsø",
    });
  });
});
