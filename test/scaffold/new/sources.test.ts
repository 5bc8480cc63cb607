import { chmodSync, readdirSync, renameSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { zipSync } from "fflate";
import { describe, expect, it } from "vitest";
import { parseSource } from "../../../src/scaffold/sources/parse-source.ts";
import { tempDir } from "../../support/files.ts";
import { serveHttp } from "../../support/http.ts";
import { diecast, run } from "../../support/run.ts";
import { startForge } from "../packman/forge.ts";
import { commit, freshMachine, git, make, modeOf, read, template, tree } from "../projects.ts";

it.each([
  ["gh:acme/api", "git", "https://github.com/acme/api.git"],
  ["gl:acme/group/api.git@v1", "git", "https://gitlab.com/acme/group/api.git", "v1"],
  ["bb:acme/api@feature/x", "git", "https://bitbucket.org/acme/api.git", "feature/x"],
  ["github.com/acme/api/", "git", "https://github.com/acme/api.git"],
  ["git@example.com:acme/api.git", "git", "git@example.com:acme/api.git"],
  ["git@example.com:acme/api.git@pkg@2", "git", "git@example.com:acme/api.git", "pkg@2"],
  ["git+ssh://git@example.com:22/api@v1", "git", "ssh://git@example.com:22/api", "v1"],
  ["https://me:pw@example.com/api", "git", "https://me:pw@example.com/api"],
  ["https://example.com/a@1/t.zip?x=1", "zip", "https://example.com/a@1/t.zip?x=1"],
  ["django@v2", "name", "django", "v2"],
  [".@main", "folder", resolve("."), "main"],
])("reads the source %s", (text, kind, location, ref = undefined) => {
  expect(parseSource(text)).toEqual({ kind, location, ref });
});

describe("a git source", () => {
  function repository() {
    const dir = commit(template({ v: "1", "sub/api/diecast.template.json": "{}", "sub/api/v": "api" }));
    git(dir, "tag", "v1");
    git(dir, "branch", "old/stable");
    return { dir: commit(dir, { v: "2" }), url: pathToFileURL(dir).href };
  }
  const { dir, url } = repository();
  const version = async (...args: Parameters<typeof make>) => read(await make(...args), "v");

  it("gives its default branch, or a tag, branch, commit or folder", async () => {
    expect(await version(url)).toBe("2");
    expect(await version(`${url}@v1`)).toBe("1");
    expect(await version(url, { ref: "old/stable" })).toBe("1");
    expect(await version(`${dir}@${git(dir, "rev-parse", "--short", "v1")}`)).toBe("1");
    expect(await version(url, { directory: "sub/api" })).toBe("api");
  });

  it.each([
    [{ ref: "v11" }, 'no branch, tag or commit "v11". Did you mean "v1"?'],
    [{ ref: "--help" }, "no branch, tag or commit"],
    [{ directory: "sub/apj" }, 'no folder "sub/apj". Did you mean "sub/api"?'],
    [{ directory: ".." }, "has no folder"],
    [{ directory: "sub" }, "pick one with --directory"],
  ])("makes nothing from %j", async (options, message) => {
    const parent = tempDir();
    await expect(make(url, { ...options, dir: join(parent, "app") })).rejects.toThrow(message);
    expect(readdirSync(parent)).toEqual([]);
  });

  it("is fetched anew each time, and comes from the cache when it cannot be", async () => {
    const { dir, url } = repository();
    await expect(make(url, { offline: true })).rejects.toThrow("not in the cache");
    await make(url);
    git(dir, "switch", "--quiet", "--create", "trunk");
    commit(dir, { v: "3" });
    expect(await version(url, { offline: true })).toBe("2");
    expect(await version(url)).toBe("3");

    renameSync(dir, join(tempDir(), "gone"));
    const warnings: string[] = [];
    expect(await version(`${url}@v1`, { warn: (text) => warnings.push(text) })).toBe("1");
    expect(warnings).toEqual([expect.stringContaining("cached copy")]);
  });

  it("follows the user's git settings, but keeps the committed line ends", async () => {
    const hosted = tempDir();
    git(hosted, "clone", "--quiet", "--bare", commit(template({ a: "1\n2\n" })), "acme/api.git");
    const env = freshMachine(
      `[url "${pathToFileURL(hosted)}/"]\ninsteadOf = https://github.com/\n[core]\nautocrlf = true\n`,
    );
    const cwd = tempDir();
    await diecast(["new", "gh:acme/api", "app"], { cwd, env });
    expect(tree(cwd)).toEqual({ "app/a": "1\n2\n" });
    expect(read(cwd, "app/.diecast/origin.json")).toContain('"https://github.com/acme/api.git"');
  });
});

describe("a zip", () => {
  const text = (content: string) => new TextEncoder().encode(content);
  const unix = (content: string, mode: number) => [text(content), { os: 3, attrs: mode << 16 }] as never;
  const files = {
    "t/diecast.template.json": text("{}"),
    "t/run.sh": unix("run", 0o100755),
    "t/link": unix("run.sh", 0o120777),
  };
  const saved = (zip: Uint8Array) => join(tempDir({ "t.zip": zip }), "t.zip");

  it("keeps modes and links, without the folder that wraps them", async () => {
    const root = await make(saved(zipSync({ ...files, "__MACOSX/t/._run.sh": text("") })));
    expect([tree(root), modeOf(root, "run.sh")]).toEqual([{ "run.sh": "run", link: "-> run.sh" }, 0o755]);
  });

  it("may be one that git made", async () => {
    const dir = template({ "bin/run": "run" });
    chmodSync(join(dir, "bin/run"), 0o755);
    symlinkSync("bin", join(dir, "tools"));
    const zip = join(tempDir(), "t.zip");
    git(commit(dir), "archive", "--output", zip, "HEAD");
    const root = await make(zip);
    expect([tree(root), modeOf(root, "bin/run")]).toEqual([{ "bin/run": "run", tools: "-> bin" }, 0o755]);
  });

  it("may end as a Zip64 archive does", async () => {
    const plain = Buffer.from(zipSync(files));
    const [body, end] = [plain.subarray(0, -22), plain.subarray(-22)];
    const [record, locator] = [Buffer.alloc(56), Buffer.alloc(20)];
    record.write("PK\x06\x06,", "latin1");
    for (const [at, value] of [
      [24, 3],
      [32, 3],
      [40, end.readUInt32LE(12)],
      [48, end.readUInt32LE(16)],
    ])
      record.writeUInt32LE(value, at);
    locator.write("PK\x06\x07", "latin1");
    locator.writeUInt32LE(body.length, 8);
    locator.writeUInt32LE(1, 16);
    const root = await make(saved(Buffer.concat([body, record, locator, end.fill(0xff, 8, 20)])));
    expect(tree(root)).toEqual({ "run.sh": "run", link: "-> run.sh" });
  });

  it("is refused if it is damaged, too big, or reaches out of its folder", async () => {
    const whole = Buffer.from(zipSync(files, { level: 0 }));
    await expect(make(saved(whole.subarray(0, 100)))).rejects.toThrow("not a zip file, or not a whole one");
    await expect(
      make(saved(Buffer.from(whole.toString("latin1").replace("{}", "[]"), "latin1"))),
    ).rejects.toThrow("damaged");
    const large = Buffer.from(zipSync(files));
    large.writeUInt32LE(2 ** 30, large.indexOf("PK\x01\x02", 0, "latin1") + 24);
    await expect(make(saved(large))).rejects.toThrow("256 MiB");
    await expect(make(saved(zipSync({ ...files, "../out": text("") })))).rejects.toThrow("leads out");
    await expect(make(saved(zipSync({ ...files, "t/link/x": text("") })))).rejects.toThrow(
      "makes t/link a link",
    );
  });

  it("is downloaded with the address's password, which is kept nowhere, and then works offline", async () => {
    const origin = await serveHttp(({ headers }, response) => {
      response.statusCode = headers.authorization === `Basic ${btoa("me:s3cret")}` ? 200 : 401;
      response.end(zipSync(files));
    });
    const place = `${new URL(origin).host}/t.zip`;
    await expect(make(`http://me:wrong@${place}`)).rejects.toThrow(
      `Cannot fetch http://${place}: the server answered 401`,
    );
    expect(JSON.stringify(tree(await make(`http://me:s3cret@${place}`), []))).not.toContain("s3cret");
    // Without the password, only the cache can answer.
    expect(read(await make(`http://${place}`, { offline: true }), "run.sh")).toBe("run");
  });
});

describe("credentials in an address", () => {
  it("open a git server, and reach no argument, message, cache or project", async () => {
    const forge = await startForge({ username: "ann", password: "s3cret%" });
    forge.addRepository("ann/api");
    const url = (password: string) => `${forge.address.replace("//", `//ann:${password}@`)}/ann/api.git`;
    await run("git", ["push", url("s3cret%25"), "main"], { cwd: commit(template({ a: "1" })) });

    const cwd = tempDir();
    const machine = freshMachine(
      '[credential]\nhelper = "!f() { echo username=bo; echo password=old; }; f"\n',
    );
    const env = { ...machine, GIT_TRACE: join(machine.HOME, "trace"), NO_PROXY: "127.0.0.1" };
    const refused = await diecast(["new", url("s3cret-typo"), "app"], { cwd, env });
    const made = await diecast(["new", url("s3cret%"), "app"], { cwd, env });
    expect([refused.code, made.code, tree(cwd)]).toEqual([1, 0, { "app/a": "1" }]);
    expect(read(machine.HOME, "trace")).toContain("remote-http");
    expect(JSON.stringify([refused, made, tree(cwd, []), tree(machine.HOME, [])])).not.toContain("s3cret");
  });

  it("are sent in a zip's query, and left out of the record", async () => {
    const origin = await serveHttp(({ url }, response) => {
      response.statusCode = url === "/t.zip?sha=v1&private_token=s3cret" ? 200 : 401;
      response.end(zipSync({ "diecast.template.json": Buffer.from("{}") }));
    });
    const address = `${origin}/t.zip?sha=v1`;
    const root = await make(`${address}&private_token=s3cret`);
    expect(JSON.parse(read(root, ".diecast/origin.json")).template).toEqual({ source: address });
  });

  it("are not repeated when they make the address invalid", () => {
    expect(() => parseSource("https://ann:s3/cret@example.com/api")).toThrow(
      /^The web address[^@]*%2F[^@]*$/,
    );
  });
});

it("says what is wrong with a source that is no template", async () => {
  await expect(make("./nowhere")).rejects.toThrow("no such folder or file");
  await expect(make("acme/api")).rejects.toThrow("write gh:acme/api");
  await expect(make(tempDir())).rejects.toThrow("cookiecutter.json");
});
