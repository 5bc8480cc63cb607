import { existsSync, renameSync, writeFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { filesIn } from "../../support/files.ts";
import { newUser, succeeded } from "./user.ts";

const echo = { "t/packman/main.sh": 'cp "$1" "$2"' };

describe("init", () => {
  it("starts a template that renders, with a first commit", async () => {
    const user = newUser();
    expect(await user.diecast("init", "seed")).toMatchObject(succeeded);
    expect(await user.git("-C", "seed", "ls-tree", "-r", "--name-only", "HEAD")).toBe(
      "README.md\npackman/main.ts",
    );
    expect(await user.diecast("render", "seed/", "-author", "Ann")).toMatchObject(succeeded);
    expect(filesIn(user.path("seed-rendered"))).toEqual({
      "README.md": "# seed-rendered\n\nMade with these flags:\n\n- author: Ann\n",
    });
  });

  it("leaves a folder that is not empty alone", async () => {
    const user = newUser({ "seed/README.md": "mine" });
    expect((await user.diecast("init", "seed")).stderr).toContain("seed is not empty");
    expect(filesIn(user.path("seed"))).toEqual({ "README.md": "mine" });
  });
});

describe("render", () => {
  it("takes a package name and a place, and any flag with any value", async () => {
    const user = newUser({ ...echo, "t/out": "{{{ range $k, $v := . }}}{{{ $k }}}={{{ $v }}}\n{{{ end }}}" });
    const flags = [
      "-h",
      "localhost",
      "-Version",
      "-5",
      "-a.b=c=d",
      "-empty",
      "",
      "-x",
      "--help",
      "--set",
      "y=$(id)",
    ];
    expect(await user.diecast("render", "acme/shop", "t", "out", ...flags)).toMatchObject(succeeded);
    expect(filesIn(user.path("out")).out.split("\n")).toEqual([
      "Version=-5",
      "a.b=c=d",
      "empty=",
      "h=localhost",
      "package_name=acme/shop",
      `package_path=${user.path("out")}`,
      "x=--help",
      "y=$(id)",
      "",
    ]);
  });

  it.each([
    [["t", "-port"], "The flag -port has no value", 2],
    [["t", "out"], "render takes <template>, or <package-name> <template> <output>", 2],
    [["file:///somewhere.git"], "is not a folder"],
    [["a", "t", "t/out"], "is inside the template"],
    [["a", "t", "mine"], "is not empty"],
  ])("refuses %j", async (args, message, code = 1) => {
    const user = newUser({ ...echo, "t/file": "new", "mine/file": "mine" });
    const before = filesIn(user.path());
    expect(await user.diecast("render", ...args)).toMatchObject({
      code,
      stderr: expect.stringContaining(message),
    });
    expect(filesIn(user.path())).toEqual(before);
  });

  it("replaces its last rendering, but never an edit", async () => {
    const user = newUser({ ...echo, "t/old": "{{{ .n }}}" });
    await user.diecast("render", "t", "-n", "1");
    renameSync(user.path("t/old"), user.path("t/new"));
    writeFileSync(user.path("t-rendered/notes"), "mine");
    expect(await user.diecast("render", "t", "-n", "2")).toMatchObject(succeeded);
    expect(filesIn(user.path("t-rendered"))).toEqual({ new: "2", notes: "mine" });

    writeFileSync(user.path("t-rendered/new"), "edited");
    expect((await user.diecast("render", "t", "-n", "3")).stderr).toContain("new has been edited");
    expect(filesIn(user.path("t-rendered")).new).toBe("edited");
    await user.diecast("render", "t", "-n", "3", "--overwrite");
    expect(filesIn(user.path("t-rendered")).new).toBe("3");
  });
});

it("runs the script of a template from `new` only with consent", async () => {
  const user = newUser({ ...echo, "t/out": "{{{ .package_name }}} {{{ .port }}}" });
  expect((await user.diecast("new", "t", "shop")).stderr).toMatch(/packman\/main.sh[\s\S]*--trust/);
  expect(existsSync(user.path("shop"))).toBe(false);
  await user.diecast(
    "new",
    "t",
    "--trust",
    "--output-dir",
    "code",
    "--set",
    "port=1",
    "--set",
    "package_name=acme/shop",
  );
  expect(filesIn(user.path("code/shop"))).toEqual({ out: "acme/shop 1" });
});
