import { existsSync, readFileSync } from "node:fs";

/** Diecast's options, and googleapis' `google/api`, `google/rpc` and `google/type`. */
const folder = new URL("../../assets/proto/", import.meta.url);

/**
 * `files`, by path, with the bundled protos that they import. Protobuf's own `google/protobuf` files are
 * not among them, because every compiler has its own.
 */
export function withBundledImports(files: ReadonlyMap<string, string>): Map<string, string> {
  const all = new Map(files);
  // A Map's iterator reaches what is added on the way, and so the imports of imports.
  for (const text of all.values()) {
    for (const [, path = ""] of text.matchAll(/^\s*import\s+(?:public\s+)?"((?:\w+\/)+\w+\.proto)"/gm)) {
      const bundled = new URL(path, folder);
      if (!all.has(path) && existsSync(bundled)) all.set(path, readFileSync(bundled, "utf8"));
    }
  }
  return all;
}
