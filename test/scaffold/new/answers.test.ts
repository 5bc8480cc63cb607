import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { readAnswersFile } from "../../../src/scaffold/answers/answers-file.ts";
import { toJson } from "../../../src/scaffold/answers/values.ts";
import type { Prompter } from "../../../src/scaffold/prompter.ts";
import { tempDir } from "../../support/files.ts";
import { diecast } from "../../support/run.ts";
import { cookiecutter, make, read, template, tree } from "../projects.ts";

const questions = {
  name: { default: "shop", pattern: "[a-z]+" },
  slug: { default: "{{{ .name }}}-api" },
  docker: { default: true },
  image: { default: "alpine", when: ".docker" },
  db: {
    questions: {
      port: { type: "integer", default: 5432 },
      kind: { choices: ["postgres", "sqlite"], default: "sqlite" },
    },
  },
  extras: { type: "choices", choices: ["ci", "docs"], default: [] },
};
const source = template(
  {
    out: "{{{.name}}} {{{.slug}}} {{{if .docker}}}{{{.image}}}{{{else}}}bare{{{end}}} {{{.db.kind}}}:{{{.db.port}}} {{{.extras}}}",
  },
  { questions },
);

async function run(args: string[], files = {}) {
  const cwd = tempDir(files);
  const { stderr, code } = await diecast(["new", source, "app", "--no-input", ...args], { cwd });
  return code === 0 ? read(cwd, "app/out") : stderr;
}

describe("given answers", () => {
  it("take their question's type, and defaults follow them", async () => {
    const sets = ["name=bank", "docker=false", "image=unused", "db.port=1", "extras=ci, docs"];
    expect(await run(sets.flatMap((pair) => ["--set", pair]))).toBe("bank bank-api bare sqlite:1 [ci docs]");
  });

  it("come from a file however it was saved, under --set", async () => {
    const yaml = Buffer.from(
      "\ufeffname: bank\r\nslug: 3.10\r\ndb:\r\n  kind: postgres\r\n  port: 1\r\n",
      "utf16le",
    );
    expect(await run(["--answers", "a.yaml", "--set", "db.port=2"], { "a.yaml": yaml })).toBe(
      "bank 3.10 alpine postgres:2 []",
    );
  });

  it("keep the order and spelling of a file with comments and trailing commas", () => {
    const dir = tempDir({
      "a.json":
        '// ours\n{"10": 1.0, /* a */ "u": "a://b", "2": [2, 3.10,], "__proto__": {"b": 1, "a": null},}',
    });
    expect(toJson(readAnswersFile(join(dir, "a.json")))).toBe(
      '{"10": "1.0", "u": "a://b", "2": [2, "3.10"], "__proto__": {"b": 1, "a": null}}',
    );
  });

  it.each([
    ["a: &a [*a]", "circular"],
    ["- a", "expected names and their answers"],
    ['pin: "hunter2\nb: 1', /^(?!.*hunter2).*a\.yaml:\d/s],
  ])("are refused from the file %j", (text, message) => {
    expect(() => readAnswersFile(join(tempDir({ "a.yaml": text }), "a.yaml"))).toThrow(message);
  });

  it("name the file and line when the file is broken", async () => {
    expect(await run(["--answers", "a.json"], { "a.json": '{\n"name": "a"\n"slug": "b"}' })).toMatch(
      /^a\.json:3:/,
    );
  });

  it.each([
    [{ docker: "maybe" }, '"docker" must be true or false'],
    [{ "db.port": "1.5" }, '"db.port" must be a whole number'],
    [{ db: { kind: "postgress" } }, 'Did you mean "postgres"?'],
    [{ name: "Shop" }, '"name" must match'],
    [{ name: { first: "a" } }, "must be text"],
    [{ dokcer: "false" }, 'no question "dokcer". Did you mean "docker"?'],
  ])("are refused if wrong: %j", async (answers, message) => {
    await expect(make(source, { answers })).rejects.toThrow(message);
  });

  it("are needed where there is no default", async () => {
    await expect(make(template({}, { questions: { owner: {} } }))).rejects.toThrow("--set owner=");
  });

  it("set a Cookiecutter boolean to false, and one key of a dictionary", async () => {
    const variables = { docker: true, db: { host: "h", port: "1" } };
    const cookie = cookiecutter(
      { out: "{{ cookiecutter.docker }} {{ cookiecutter.db.host }}:{{ cookiecutter.db.port }}" },
      variables,
    );
    expect(read(await make(cookie, { answers: { docker: "false", "db.port": "2" } }), "out")).toBe(
      "False h:2",
    );
  });
});

describe("a review", () => {
  /** Accepts every default, and then makes `changes` one at a time. */
  function person(changes: [string, string | boolean][]) {
    const asked: string[] = [];
    let typed: string | boolean | undefined;
    const prompter: Prompter = {
      async ask({ name, default: offered }) {
        asked.push(name);
        const answer = typed ?? offered ?? null;
        typed = undefined;
        return answer;
      },
      async review(answers) {
        const [name, value] = changes.shift() ?? [];
        typed = value;
        return answers.find(({ question }) => question.name === name);
      },
      consent: async () => false,
    };
    return { prompter, asked };
  }

  it("changes any answer, moves the defaults that follow it, and asks what newly applies", async () => {
    const { prompter, asked } = person([
      ["name", "bank"],
      ["docker", true],
    ]);
    const root = await make(source, { prompter, answers: { docker: false } });
    expect(read(root, "out")).toBe("bank bank-api alpine sqlite:5432 []");
    expect(asked).toEqual(["name", "slug", "db.port", "db.kind", "extras", "name", "docker", "image"]);
  });

  it("comes with a warning about a misspelt --set", async () => {
    const { prompter, asked } = person([]);
    const warnings: string[] = [];
    await make(source, { prompter, answers: { dokcer: false }, warn: (text) => warnings.push(text) });
    expect([asked.includes("docker"), warnings]).toEqual([true, [expect.stringContaining('"dokcer"')]]);
  });
});

describe("the record", () => {
  it("is the same whenever and wherever the project is made", async () => {
    const [one, two] = [await make(source), await make(source, { dir: join(tempDir(), "other") })];
    expect(tree(one, [])).toEqual(tree(two, []));
  });

  it("holds no secret, nor anything that changes with one", async () => {
    const marked = template(
      { ".env": "PIN={{{.pin}}}\nURL={{{.url}}}\n" },
      { questions: { pin: { secret: true }, url: { default: "db://me:{{{.pin}}}@host" } } },
    );
    const named = cookiecutter(
      { ".env": "A={{cookiecutter.db_password}}\nB={{cookiecutter.mail.token}}\n" },
      { db_password: "", mail: { host: "h", token: "" } },
    );
    for (const [from, names] of [
      [marked, ["pin"]],
      [named, ["db_password", "mail.token"]],
    ] as const) {
      const records = [];
      for (const secret of ["hunter2", "correct horse"]) {
        const root = await make(from, { answers: Object.fromEntries(names.map((name) => [name, secret])) });
        expect(read(root, ".env")).toContain(secret);
        records.push(tree(join(root, ".diecast")));
      }
      expect(records[0]).toEqual(records[1]);
    }
  });
});
