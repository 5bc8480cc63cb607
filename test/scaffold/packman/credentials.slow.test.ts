import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join, relative } from "node:path";
import { describe, expect, it } from "vitest";
import { filesIn, tempDir } from "../../support/files.ts";
import { startForge } from "./forge.ts";
import { failed, newUser, succeeded, template } from "./user.ts";

const password = "-s3cret $(id) '\"%40@:/";

/** A user whose every git command is traced with its arguments, and whose every output is kept. */
function watchedUser(env: Record<string, string> = {}) {
  const trace = join(tempDir(), "trace");
  const user = newUser(template, { GIT_TRACE: trace, ...env });
  let printed = "";
  async function diecast(...args: string[]) {
    const result = await user.diecast(...args);
    printed += result.stdout + result.stderr;
    return result;
  }
  /** Where a telling part of the password can be read. */
  function leaks() {
    const files = [user.path(), user.home]
      .flatMap((root) => readdirSync(root, { recursive: true }).map((path) => join(root, path)))
      .filter((path) => statSync(path).isFile());
    expect(readFileSync(trace, "utf8")).toContain("git-remote-http");
    const places = [...files, trace].filter((path) => readFileSync(path).includes("s3cret"));
    return [
      ...places.map((path) => relative(user.home, path)),
      ...(printed.includes("s3cret") ? ["output"] : []),
    ];
  }
  return { ...user, diecast, leaks };
}

const credentialsFile = join("diecast", "credentials.json");

describe("with a server that needs a password", () => {
  it("packs and unpacks after `auth`, and the password is in one private file only", async () => {
    const forge = await startForge({ username: "ann", password });
    forge.addRepository("t");
    const remote = `${forge.address}/t.git`;
    const user = watchedUser();

    expect(await user.diecast("pack", "t", remote)).toMatchObject(failed("diecast auth"));
    await user.diecast("auth", "ann", "wrong s3cret");
    expect(await user.diecast("pack", "t", remote)).toMatchObject(failed("diecast auth"));
    await user.diecast("auth", "ann", password);
    expect(await user.diecast("pack", "t", remote)).toMatchObject(succeeded);
    expect(await user.diecast("unpack", remote, "shop", "-port", "80", "--trust")).toMatchObject(succeeded);

    expect(filesIn(user.path("shop"))).toEqual({ out: "shop on 80" });
    expect(forge.logins).toContain(`ann:${password}`);
    expect(user.leaks()).toEqual([credentialsFile]);
    expect(statSync(join(user.home, credentialsFile)).mode & 0o077).toBe(0);
  });

  it("keeps a login without a host from a server that is only read", async () => {
    const forge = await startForge({ username: "ann", password });
    forge.addRepository("t");
    const [user, remote] = [newUser(template), `${forge.address}/t.git`];
    await user.diecast("auth", "ann", password);
    const advice = failed(`diecast auth <user> --git-host ${new URL(remote).host}`);
    expect(await user.diecast("new", remote, "shop")).toMatchObject(advice);
    expect(await user.diecast("catalog", "add", remote)).toMatchObject(advice);
    expect(forge.logins).toEqual([]);
  });

  it("keeps a password in the address out of everything", async () => {
    const forge = await startForge({ username: "ann", password });
    forge.addRepository("t");
    const remote = `${forge.address.replace("//", `//ann:${encodeURIComponent(password)}@`)}/t.git`;
    const user = watchedUser();
    expect(await user.diecast("pack", "t", remote)).toMatchObject(succeeded);
    expect(await user.diecast("unpack", remote, "shop", "--trust")).toMatchObject(succeeded);
    expect(await user.diecast("pack", "typo", remote)).toMatchObject({ code: 1 });
    expect(user.leaks()).toEqual([]);
  });

  it("reads a piped password, and offers it only to the host named", async () => {
    const forge = await startForge({ username: "ann", password });
    forge.addRepository("t");
    const user = newUser(template);
    await user.pipe(`${password}\r\n`, "auth", "ann", "--git-host", "git.example.com");
    expect(await user.diecast("pack", "t", `${forge.address}/t.git`)).toMatchObject({ code: 1 });
    await user.pipe(`${password}\r\n`, "auth", "ann", "--git-host", forge.address);
    expect(await user.diecast("pack", "t", `${forge.address}/t.git`)).toMatchObject(succeeded);
    expect(await user.pipe("two\nlines", "auth", "ann")).toMatchObject(failed("must be one line"));
  });
});

describe("with GitHub", () => {
  const account = { username: "ann", password: "ghp_s3cret", organisations: ["acme"] };

  it("creates a missing repository once, and unpacks it under its full name", async () => {
    const forge = await startForge(account);
    const user = watchedUser(forge.env);
    await user.diecast("config", "github", "--username", "Ann", "--token", account.password);
    await user.diecast("pack", "ann/open", "t");
    await user.diecast("config", "github", "--username", "ann", "--token", account.password, "--private");
    expect((await user.diecast("pack", "acme/api", "t")).stdout).toContain("Created a private repository");
    expect(await user.diecast("pack", "t", "acme/api")).toMatchObject(succeeded);
    expect(forge.created).toEqual([
      { owner: "ann", name: "open", private: false },
      { owner: "acme", name: "api", private: true },
    ]);

    expect(await user.diecast("unpack", "acme/api", "shop", "-port", "80", "--trust")).toMatchObject(
      succeeded,
    );
    expect(filesIn(user.path("shop"))).toEqual({ out: "acme/api on 80" });
    expect(user.leaks()).toEqual([credentialsFile]);
  });

  it("says why it could not, and commits nothing", async () => {
    const forge = await startForge(account);
    const user = newUser(template, forge.env);
    expect(await user.diecast("pack", "ann/api", "t")).toMatchObject(failed("diecast config github"));
    await user.diecast("config", "github", "--username", "ann", "--token", "expired");
    expect(await user.diecast("pack", "ann/api", "t")).toMatchObject(failed("401: Bad credentials"));
    await user.pipe(account.password, "config", "github", "--username", "ann");
    expect(await user.diecast("pack", "other/api", "t")).toMatchObject(
      failed("other is neither your user name nor"),
    );
    expect(await user.diecast("pack", `ann/${"x".repeat(101)}`, "t")).toMatchObject(
      failed("name is too long"),
    );
    expect(existsSync(user.path("t/.git"))).toBe(false);
  });
});
