import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { tempDir } from "../../support/files.ts";
import { newUser, succeeded } from "../packman/user.ts";
import { cookiecutter, make, read, template, tree } from "../projects.ts";

const files = {
  "t/cookiecutter.json": '{"slug": "app", "owner": "nobody"}',
  "t/{{cookiecutter.slug}}/owner": "{{ cookiecutter.owner }}",
};

describe("an answer on the command line", () => {
  it.each([
    [["owner=a/b=c"], "app"],
    [["owner=a/b=c", "./x=y"], "x=y"],
    [["-o", "code", "-owner", "a/b=c", "slug=shop"], "code/shop"],
    [["-o./code", "-owner=a/b=c"], "code/app"],
  ])("is taken from %j", async (args, root) => {
    const user = newUser(files);
    expect(await user.diecast("new", "t", ...args)).toMatchObject(succeeded);
    expect(readFileSync(user.path(root, "owner"), "utf8")).toBe("a/b=c");
  });

  it("is not mistaken for a second folder", async () => {
    const { code, stderr } = await newUser(files).diecast("new", "t", "shop", "Ann");
    expect([code, stderr]).toEqual([2, expect.stringContaining("Both shop and Ann")]);
  });
});

it.each([
  ["render", "name"],
  ["unpack", "--offline"],
])("%s takes the flags of new", async (command, first) => {
  const user = newUser({ ...files, "t/hooks/post_gen_project.sh": "exit 1" });
  const args = [command, first, "t", "out", "--trust", "--no-input", "--no-hooks"];
  expect(await user.diecast(...args, "--dry-run")).toMatchObject({ code: 0, stdout: "owner\n" });
  expect(existsSync(user.path("out"))).toBe(false);
  expect(await user.diecast(...args)).toMatchObject(succeeded);
});

it("never writes a project over its own template", async () => {
  const source = template({ a: "{{{ 1 }}}" });
  const before = tree(source, []);
  await expect(make(source, { dir: source, overwrite: true })).rejects.toThrow("is the template itself");
  expect(tree(source, [])).toEqual(before);
});

it("refuses a folder name that leads out, also where the root is named", async () => {
  await expect(make(cookiecutter({ a: "" }), { answers: { slug: "../out" } })).rejects.toThrow("leads out");
});

it("takes a file address of a folder or a zip, and a directory from the zip's very top", async () => {
  expect(read(await make(pathToFileURL(template({ a: "folder" })).href), "a")).toBe("folder");

  const zip = newUser().path("all templates.zip");
  writeFileSync(
    zip,
    zipSync({ "all/t/diecast.template.json": Buffer.from("{}"), "all/t/a": Buffer.from("zip") }),
  );
  for (const directory of ["t", "all/t"])
    expect(read(await make(pathToFileURL(zip).href, { directory }), "a")).toBe("zip");
});

it("points from a manifest to its folder", async () => {
  expect((await newUser(files).diecast("new", "t/cookiecutter.json")).stderr).toContain("diecast new t/\n");
});

it("reports a failure of the machine in one line", async () => {
  const user = newUser({ "t/packman/main.sh": "" }, { TMPDIR: join(tempDir(), "missing") });
  const { code, stderr } = await user.diecast("render", "t");
  expect([code, stderr]).toEqual([1, expect.stringMatching(/^ENOENT.*missing.*\n$/)]);
});
