import { describe, expect, it } from "vitest";
import { fits, shapeOf } from "../../../src/scaffold/update/shapes.ts";
import { cookiecutter, edit, inProject, make, read, refresh, template, tree } from "../projects.ts";

const longAgo = new Date("2019-03-04T05:06:07Z");

describe("dates and random keys", () => {
  const settings = (middle: string) =>
    `# Made {% now 'utc', '%A %d %B %Y, %H:%M' %}\n${middle}\nKEY = "{{ random_ascii_string(40, punctuation=True) }}"\n{{ uuid4() }}\n`;

  it("are left alone, right beside a line that changes, time after time", async () => {
    const source = cookiecutter({ settings: settings("one"), LICENSE: "(c) {% now 'utc', '%Y' %} Ann\n" });
    const root = await make(source, { now: longAgo });
    const made = tree(root);
    expect(await refresh(root)).toEqual({});
    for (const word of ["two", "three"]) {
      edit(source, inProject({ settings: settings(word) }));
      expect(await refresh(root)).toEqual({ settings: "updated" });
      expect(tree(root)).toEqual({
        LICENSE: "(c) 2019 Ann\n",
        settings: made.settings?.replace("\none\n", `\n${word}\n`),
      });
    }
  });

  it.each([
    ['KEY = "%"', "KEY"],
    ["  key: '%',", "  key"],
    ["KEY=%", "KEY"],
  ])("are recognised in %s, though two random values start or end alike", (form, name) => {
    const line = (value: string) => form.split("%").join(value);
    for (const alike of [";", "([", "a:", "a", ",a"]) {
      const shape = shapeOf(line(`${alike};x@yz;${alike}`), line(`${alike}<uvw<${alike}`));
      expect(fits(line("0ld-k3y"), shape), JSON.stringify(shape)).toBe(true);
      expect(fits(line("0ld-k3y").replace(name, "other"), shape)).toBe(false);
    }
  });

  it("give way to what the user put there", async () => {
    const file = (last: string) => `a\nKEY = "{{ random_ascii_string(20) }}"\nb\nc\n${last}\n`;
    const source = cookiecutter({ file: file("d") });
    const root = edit(await make(source), { file: "a\nkey = os.environ['KEY']\nb\nc\nd\n" });
    edit(source, inProject({ file: file("D") }));
    await refresh(root);
    expect(read(root, "file")).toBe("a\nkey = os.environ['KEY']\nb\nc\nD\n");
  });

  it("are still added where they are new", async () => {
    const source = cookiecutter({ file: "A={{ uuid4() }}\n" });
    const root = await make(source);
    const made = read(root, "file");
    edit(source, inProject({ file: "B={{ uuid4() }}\nA={{ uuid4() }}\n" }));
    await refresh(root);
    expect(read(root, "file")).toMatch(new RegExp(`^B=[\\w-]{36}\n${made}$`));
  });

  it("do not rename a file", async () => {
    const path = "db/{% now 'utc', '%Y%m%d' %}_init.sql";
    const source = cookiecutter({ [path]: "one" });
    const root = await make(source, { now: longAgo });
    edit(source, inProject({ [path]: "two" }));
    await refresh(root);
    expect(tree(root)).toEqual({ "db/20190304_init.sql": "two" });
  });

  it("are left alone when a hook makes them, but a year in the template's text is not", async () => {
    const year = new Date().getFullYear();
    const hook = (date: string) => `#!/bin/sh\necho "made: ${date}" > made\necho "key: $$" >> made\n`;
    const source = cookiecutter({ pin: `tz ${year - 1}\n`, "hooks/post_gen_project.sh": hook("2019-03-04") });
    const root = await make(source, { trust: true });
    const made = read(root, "made");
    edit(source, inProject({ pin: `tz ${year}\n`, "hooks/post_gen_project.sh": hook("$(date +%Y-%m-%d)") }));
    await refresh(root, { trust: true });
    expect(tree(root)).toEqual({ made, pin: `tz ${year}\n` });
  });
});

describe("secrets", () => {
  const questions = { pin: { secret: true, pattern: "[a-z]{5}" }, url: { default: "db://{{{.pin}}}@host" } };
  async function project(env = "PIN={{{.pin}}}\nMODE=a\nURL={{{.url}}}\nLOUD={{{upper .pin}}}\n") {
    const source = template({ env }, { questions });
    return { source, env, root: await make(source, { answers: { pin: "admin" } }) };
  }

  it("are not needed to change the lines around them", async () => {
    const { source, env, root } = await project();
    expect(await refresh(root)).toEqual({});
    edit(source, { env: env.replace("MODE=a", "MODE=b") });
    await refresh(root);
    expect(read(root, "env")).toBe("PIN=admin\nMODE=b\nURL=db://admin@host\nLOUD=ADMIN\n");
  });

  it("are asked for when a new line needs them", async () => {
    const { source, root } = await project();
    edit(source, { other: "{{{upper .pin}}}" });
    await expect(refresh(root)).rejects.toThrow(/Updating other needs secrets.*: pin\./);
    await refresh(root, { answers: { pin: "admin" } });
    expect(read(root, "other")).toBe("ADMIN");
    expect(read(root, ".diecast/origin.json")).not.toContain("admin");
  });

  it("can be changed, and their lines removed", async () => {
    const { source, root } = await project();
    await refresh(root, { answers: { pin: "other" } });
    expect(read(root, "env")).toBe("PIN=other\nMODE=a\nURL=db://other@host\nLOUD=OTHER\n");
    edit(source, { env: "MODE=a\n" });
    await refresh(root);
    expect(read(root, "env")).toBe("MODE=a\n");
  });

  it("do not claim a line that only happens to hold the same word", async () => {
    const { source, root } = await project("role=admin\nb\nc\nd\n");
    edit(root, { env: "role=owner\nb\nc\nd\n" });
    edit(source, { env: "role=admin\nb\nc\nD\n" });
    await refresh(root);
    expect(read(root, "env")).toBe("role=owner\nb\nc\nD\n");
  });
});
