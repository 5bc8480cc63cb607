// Holds the import rules of docs/architecture.md. Usage: node scripts/check-imports.js [source folder]
import { readdirSync, readFileSync } from "node:fs";
import { join, posix, sep } from "node:path";

/**
 * For each folder, its parts from the outermost in. A part may import the rows below its own,
 * and nothing in its own row.
 * @type {Record<string, string[][]>}
 */
const layers = {
  ".": [
    ["cli", "library"],
    ["studio"],
    ["factory", "transfer"],
    ["spec"],
    ["proto"],
    ["runtime", "scaffold"],
    ["input"],
  ],
  runtime: [["app"], ["server"], ["api"], ["records"], ["stores"], ["schema"], ["gen"]],
};

/**
 * Why `from` may not import `to`, or nothing if it may. Both are relative to the source folder.
 * @param {string} from
 * @param {string} to
 * @returns {string | undefined}
 */
function violation(from, to) {
  for (const [folder, rows] of Object.entries(layers)) {
    const [importer = "", imported = ""] = [from, to].map(
      (path) => posix.relative(folder, path).split("/")[0],
    );
    if (importer === imported || importer === ".." || imported === "..") continue;
    const [above = -1, below = -1] = [importer, imported].map((part) =>
      rows.findIndex((row) => row.includes(part)),
    );
    if (above < 0 || below < 0) return `${above < 0 ? importer : imported} has no place in the import rules`;
    if (above >= below) return `${importer} may not import ${imported}`;
  }
  return undefined;
}

const root = process.argv[2] ?? "src";
for (const entry of readdirSync(root, { recursive: true, encoding: "utf8" })) {
  if (!entry.endsWith(".ts")) continue;
  const file = entry.split(sep).join("/");
  const source = readFileSync(join(root, entry), "utf8");
  for (const [, specifier = ""] of source.matchAll(/\b(?:from|import)\s*\(?\s*"(\.\.?\/[^"]+)"/g)) {
    const problem = violation(file, posix.join(posix.dirname(file), specifier));
    if (problem === undefined) continue;
    console.error(`${join(root, entry)}: ${problem} ("${specifier}")`);
    process.exitCode = 1;
  }
}
