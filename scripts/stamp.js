// Tells whether dist/ was built from the sources as they are now. It imports no package, since none may be installed yet.
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";

export const stampFile = "dist/.stamp";

const folders = ["proto", "scripts", "src", "web"];
const files = ["LICENSE", "package.json", "package-lock.json", "tsconfig.json", "tsconfig.build.json"];

/** By content, because a checkout changes times, and a file that is removed leaves none. */
export function sourcesStamp() {
  const inFolders = folders.flatMap((folder) =>
    readdirSync(folder, { recursive: true, encoding: "utf8" }).map((path) => join(folder, path)),
  );
  const hash = createHash("sha256");
  for (const path of [...files, ...inFolders].sort()) {
    if (statSync(path).isFile()) hash.update(`${path}\0`).update(readFileSync(path));
  }
  return hash.digest("hex");
}

export function isBuilt() {
  return existsSync("assets") && existsSync(stampFile) && readFileSync(stampFile, "utf8") === sourcesStamp();
}
