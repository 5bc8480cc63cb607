import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { projectRoot, tempDir } from "../support/files.ts";

const pagesIn = (folder: string) =>
  readdirSync(join(projectRoot, folder))
    .filter((name) => name.endsWith(".md"))
    .map((name) => join(projectRoot, folder, name));
const pages = [...pagesIn("."), ...pagesIn("docs")];

const prose = (path: string) => readFileSync(path, "utf8").replace(/^(`{3,})[\s\S]*?^\1$/gm, "");

/** The anchors that GitHub gives a page's headings. */
function anchorsOf(path: string) {
  const slugs = Array.from(prose(path).matchAll(/^#+ (.*)/gm), ([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, "")
      .replaceAll(" ", "-"),
  );
  return slugs.map((slug, at) => {
    const earlier = slugs.slice(0, at).filter((it) => it === slug).length;
    return earlier === 0 ? slug : `${slug}-${earlier}`;
  });
}

function linksOf(page: string) {
  const links = prose(page)
    .replace(/`[^`\n]*`/g, "")
    .matchAll(/\]\((?!\w+:)([^)#\s]*)(?:#([^)\s]*))?\)/g);
  return Array.from(links, ([text, path, anchor]) => ({
    text,
    anchor,
    file: path ? join(dirname(page), path) : page,
  }));
}

const brokenIn = (page: string) =>
  linksOf(page)
    .filter(({ file, anchor }) => !existsSync(file) || (anchor && !anchorsOf(file).includes(anchor)))
    .map(({ text }) => text);

it("tells a broken link from a sound one", () => {
  const page = "# A `b`, c\n[1](#a-b-c) [2](b.md#a-1) [3](c.md) [`4`](b.md#c) [5](https://example.com)";
  const folder = tempDir({ "a.md": page, "b.md": "# A\n## A\n```sh\n# c\n```" });
  expect(brokenIn(join(folder, "a.md"))).toEqual(["](c.md)", "](b.md#c)"]);
});

it("resolves every relative link and anchor in the manual", () => {
  expect(pages.flatMap((page) => brokenIn(page).map((link) => `${page}: ${link}`))).toEqual([]);
});

it("links to every page from the README", () => {
  const linked = linksOf(join(projectRoot, "README.md")).map(({ file }) => file);
  expect(pagesIn("docs").filter((page) => !linked.includes(page))).toEqual([]);
});

it("never has a reader fetch the name diecast from a registry, where it is not ours", () => {
  const fetches = /\b(npx|npm (i|install|add|exec))( -(?!-no\b)\S+)* diecast(@\S+)?(?![\w.-])/;
  expect(pages.filter((page) => fetches.test(readFileSync(page, "utf8")))).toEqual([]);
});
