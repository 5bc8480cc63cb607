/** What knip, in `npm run lint`, cannot see. */
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "jsonc-parser";
import { expect, it } from "vitest";
import { projectRoot } from "../support/files.ts";

const read = (path: string) => readFileSync(join(projectRoot, path), "utf8");
const codeIn = (...folders: string[]) =>
  folders
    .flatMap((folder) =>
      readdirSync(join(projectRoot, folder), { recursive: true }).map((it) => join(folder, it)),
    )
    .filter((path) => /\.(ts|js|css)$/.test(path))
    .map(read)
    .join();

it("names in the code each package that knip is told to pass over", () => {
  const { dependencies } = JSON.parse(read("package.json"));
  const [shipped, rest] = [codeIn("src"), codeIn("scripts", "test", "web/src")];
  const unused = parse(read("knip.jsonc")).ignoreDependencies.filter(
    (name) => !new RegExp(`["/]${name}["/]`).test(name in dependencies ? shipped : rest),
  );
  expect(unused).toEqual([]);
});

it.each(["package.json", "templates/service/package.json.tmpl", "templates/client-ts/package.json"])(
  "has scripts in %s that need no POSIX shell",
  (path) => {
    const scripts = JSON.parse(/"scripts": (\{[^}]*\})/.exec(read(path))[1]);
    for (const command of Object.values(scripts).flatMap((script) => script.split(" && ")))
      expect(command).toMatch(/^(node|tsx|tsc|vitest|biome|knip|npm)( [\w./:,=-]+)*$/);
  },
);
