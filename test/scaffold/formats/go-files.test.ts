import { chmodSync, mkdirSync, readdirSync, readlinkSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it, vi } from "vitest";
import { filesIn, tempDir } from "../../support/files.ts";
import { makeProject } from "./project.ts";

beforeAll(() => {
  vi.stubEnv("DIECAST_HOME", tempDir());
});

const formats = [
  { format: "Stencil", action: "{{ .name }}", marker: { ".stencil/.stencil.json": '{"name": "é"}' } },
  {
    format: "Packman",
    action: "{{{ .name }}}",
    marker: { "packman/main.sh": `echo '{"name": "é"}' > "$2"` },
  },
  {
    format: "Diecast",
    action: "{{{ .name }}}",
    marker: { "diecast.template.json": '{"questions": {"name": {"default": "é"}}}' },
  },
];

describe.each(formats)("the files of a $format template", ({ action, marker }) => {
  const make = (source: string, warn?: (message: string) => void) =>
    makeProject(source, {}, { trust: true, warn });

  it("keep their line ends and byte-order mark, wherever they are", async () => {
    const files = (name: string) => ({
      "run.sh": `a\n${name}\n`,
      "run.bat": `a\r\n${name}\r\n`,
      "marked.txt": `\uFEFF${name}`,
      "empty.txt": "",
      ".gitignore": name,
      ".github/workflows/ci.yml": name,
      "docs/packman/packman.md": name,
    });
    expect(filesIn(await make(tempDir({ ...marker, ...files(action), ".git/HEAD": "{{{{" })))).toEqual(
      files("é"),
    );
  });

  it("lose no byte if they are not UTF-8", async () => {
    const copied = {
      "photo.jpg": Buffer.from("\xff\xd8\xff\xe0\0\x10JFIF{{{{\x80\xff\xd9", "latin1"),
      "no-zeros.bin": Buffer.from("\x89\x01{{{{\xfe", "latin1"),
      "wide.txt": Buffer.from(`\uFEFFcafé ${action}`, "utf16le"),
      "wide-big.txt": Buffer.from(`\uFEFFcafé ${action}`, "utf16le").swap16(),
      "wide-braces.txt": Buffer.from("\uFEFF\u7b7b\u7b7b", "utf16le"),
    };
    const latin1 = Buffer.from(`caf\xe9 ${action} \xff`, "latin1");
    const warn = vi.fn();
    const root = await make(tempDir({ ...marker, ...copied, "latin1.txt": latin1 }), warn);
    expect(warn.mock.calls).toEqual([
      [expect.stringMatching(/^wide-big.txt is UTF-16/)],
      [expect.stringMatching(/^wide.txt is UTF-16/)],
    ]);
    expect(filesIn(root, "latin1")).toEqual({
      ...Object.fromEntries(Object.entries(copied).map(([path, bytes]) => [path, bytes.toString("latin1")])),
      "latin1.txt": "caf\xe9 \xc3\xa9 \xff",
    });
  });

  it("keep modes, empty folders and links, but no link that leads out", async () => {
    const outside = tempDir({ "secret.txt": "mine" });
    const source = tempDir({ ...marker, "bin/run": action });
    chmodSync(join(source, "bin/run"), 0o755);
    mkdirSync(join(source, "logs"));
    symlinkSync("bin", join(source, "tools"));
    symlinkSync("nowhere", join(source, "dangling"));
    symlinkSync(outside, join(source, "escape"));

    const warnings: string[] = [];
    const root = await make(source, (message) => warnings.push(message));
    expect(readdirSync(root).sort()).toEqual([".diecast", "bin", "dangling", "logs", "tools"]);
    expect(statSync(join(root, "bin/run")).mode & 0o777).toBe(0o755);
    expect(readlinkSync(join(root, "tools"))).toBe("bin");
    expect(warnings).toEqual([expect.stringContaining("escape is left out")]);
  });

  it("are named, with the line, in an error", async () => {
    const source = tempDir({ ...marker, "src/a.txt": `one\n${action.replace(".name", "len 1")}` });
    await expect(make(source)).rejects.toThrow(/^src\/a\.txt:2:\d: int has no length/);
  });
});
