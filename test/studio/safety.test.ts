import { existsSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, describe, expect, it } from "vitest";
import { routesOf } from "../../src/runtime/api/rest/routes.ts";
import { SpecService } from "../../src/runtime/gen/diecast/studio_pb.ts";
import { projectRoot, tempDir } from "../support/files.ts";
import { restClient } from "../support/rest.ts";
import { bearer, field, startStudio, token } from "./support.ts";

/** From the source and the descriptor, so that a new route cannot be missed. */
function everyRoute(): [string, string][] {
  const folder = join(projectRoot, "src/studio");
  const sources = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith(".ts"));
  const plain = sources.flatMap((name) => [
    ...readFileSync(join(folder, name), "utf8").matchAll(/studioRoute\(\s*"(\w+)",\s*"([^"]+)"/g),
  ]);
  return [
    ...plain.map(([, method, name]) => [method, `/api/studio/${name}`]),
    ...routesOf(SpecService).map(({ httpMethod, path }) => [httpMethod, path.replace("{id}", "a.b")]),
  ];
}

describe("the studio's guards", () => {
  const workspace = tempDir();
  const outside = tempDir();
  const otherSite = "https://app.example.com";
  let studio: Awaited<ReturnType<typeof startStudio>>;
  const as = (headers) => restClient(studio.httpUrl, headers);
  const makeKey = async (...scopes) =>
    (await studio.admin.ok("POST", "/api/studio/keys", { name: "robot", scopes })).token;
  const write = (request) => studio.admin.call("POST", "/api/studio/templates/write", request);
  const preview = (request) => studio.admin.ok("POST", "/api/studio/templates/preview", request);

  beforeAll(async () => {
    studio = await startStudio(["--workspace", workspace, "--auth", "keys", "--cors-origin", otherSite]);
    await studio.admin.create("specs", { name: "Note", fields: [field("text")] });
    symlinkSync(outside, join(workspace, "link"));
  });

  it("let no call in without an admin credential, or from another origin", async () => {
    const routes = everyRoute();
    expect(routes.length).toBeGreaterThan(20);
    const callers = [
      [{}, 401],
      [{ authorization: "Bearer wrong" }, 401],
      [
        { authorization: `Bearer ${await makeKey("write", "specs:admin", "spec:admin", "notes:admin")}` },
        403,
      ],
      [{ ...bearer, origin: otherSite }, 403],
    ];
    for (const [headers, status] of callers) {
      for (const [method, path] of routes)
        expect(
          (await as(headers).call(method, path)).status,
          `${method} ${path} ${Object.keys(headers)}`,
        ).toBe(status);
    }
  });

  it("leave the hosted models their own rules, and the admin token passes those", async () => {
    const key = await makeKey("notes:read");
    const reader = as({ authorization: `Bearer ${key}`, origin: otherSite });
    expect((await studio.call("GET", "notes")).status).toBe(401);
    expect((await reader.call("GET", "notes")).status).toBe(200);
    await expect(reader.create("notes", {})).rejects.toThrow("403");
    expect(await studio.admin.create("notes", {})).toMatchObject([{ record_info: { created_by: "admin" } }]);
    await studio.admin.ok("DELETE", `/api/studio/keys?id=${key.split("_")[1]}`);
    expect((await reader.call("GET", "notes")).status).toBe(401);
  });

  it("import and export under --auth, in the caller's name", async () => {
    const robot = { authorization: `Bearer ${await makeKey("admin")}` };
    const sent = { method: "POST", headers: robot, body: "id,text\nn1,hello\n" };
    const lines = await (
      await fetch(`${studio.httpUrl}/api/studio/import?spec=note.note&name=n.csv`, sent)
    ).text();
    expect(JSON.parse(lines.trim().split("\n").at(-1)).result).toMatchObject({ created: 1, bad: 0 });
    expect((await studio.admin.get("notes", "n1")).record_info.created_by).toBe("robot");
    const exported = await fetch(
      `${studio.httpUrl}/api/studio/export?spec=note.note&format=jsonl&filter=id=n1`,
      { headers: robot },
    );
    expect(await exported.json()).toMatchObject({ id: "n1", text: "hello" });
  });

  it("serve the page with a policy that allows nothing from elsewhere, and never the token", async () => {
    const response = await fetch(`${studio.httpUrl}/services/note.note/data`);
    expect(response.headers.get("content-security-policy")).toMatch(
      /^default-src 'none'; script-src 'self';.*frame-ancestors 'none'/,
    );
    const launch = await fetch(`${studio.httpUrl}/launch/undefined`, { redirect: "manual" });
    expect(launch.headers.get("location")).toBe("/");
    expect((await response.text()) + studio.output.stderr).not.toContain(token);
  });

  it("write only under the workspace", async () => {
    const source = tempDir({ "cookiecutter.json": '{"slug": "fine"}', "{{cookiecutter.slug}}/a.txt": "a" });
    const requests = [
      { dir: "../out" },
      { dir: join(outside, "out") },
      { dir: "link/out" },
      { answers: { slug: "link" } },
    ];
    for (const request of requests)
      expect((await write({ source, ...request })).body.message).toContain("outside the workspace");
    expect((await write({ source, answers: { slug: "../out" } })).status).toBe(400);
    for (const remote of [outside, "./link", pathToFileURL(outside).href])
      expect(
        (await studio.admin.call("POST", "/api/studio/push?spec=note.note", { remote })).body.message,
      ).toContain("outside the workspace");
    expect(readdirSync(outside)).toEqual([]);
    expect((await write({ source })).body).toMatchObject({ root: join(workspace, "fine"), files: 1 });
    expect((await write({ source })).body.message).toContain("is not empty");
  });

  it("run a hook only with consent to its very text, and never for a preview", async () => {
    const mark = join(tempDir(), "ran");
    const hook = `#!/bin/sh\ntouch '${mark}'\n`;
    const source = tempDir({
      "cookiecutter.json": '{"slug": "x"}',
      "{{cookiecutter.slug}}/a.txt": "a",
      "hooks/post_gen_project.sh": hook,
    });
    const { hooks } = await preview({ source });
    expect(hooks).toMatchObject([{ name: "hooks/post_gen_project.sh", source: hook }]);
    const trusted = [hooks[0].digest];
    await preview({ source, trusted });
    expect((await write({ source, dir: "asked" })).body.error).toBe("FAILED_PRECONDITION");
    expect((await write({ source, dir: "skipped", skip_hooks: true })).body.skipped_hooks).toHaveLength(1);

    writeFileSync(join(source, "hooks/post_gen_project.sh"), `${hook}# changed\n`);
    expect((await write({ source, dir: "changed", trusted })).body.error).toBe("FAILED_PRECONDITION");
    expect([existsSync(mark), existsSync(join(workspace, "changed"))]).toEqual([false, false]);

    writeFileSync(join(source, "hooks/post_gen_project.sh"), hook);
    expect((await write({ source, dir: "trusted", trusted })).status).toBe(200);
    expect(existsSync(mark)).toBe(true);
  });

  it("show a Packman template's script before it renders anything", async () => {
    const script = 'require("fs").writeFileSync(process.argv[3], JSON.stringify({ Word: "made" }));';
    const source = tempDir({ "packman/main.js": script, "a.txt": "{{{ .Word }}}" });
    const { needs_consent, files } = await preview({ source, dir: "packed" });
    expect([needs_consent[0].source, files]).toEqual([script, []]);
    expect(
      (await preview({ source, dir: "packed", trusted: [needs_consent[0].digest] })).files,
    ).toMatchObject([{ path: "a.txt", text: "made" }]);
  });
});
