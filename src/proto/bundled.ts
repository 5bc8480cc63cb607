import { existsSync, readFileSync } from "node:fs";
import { importsIn } from "./statements.ts";

/** Diecast's options, and googleapis' `google/api`, `google/rpc` and `google/type`. */
const folder = new URL("../../assets/proto/", import.meta.url);

export function isBundled(path: string): boolean {
  return /^(\w+\/)+\w+\.proto$/.test(path) && existsSync(new URL(path, folder));
}

export function readBundled(path: string): string {
  return readFileSync(new URL(path, folder), "utf8");
}

/**
 * `files`, by path, with the bundled protos that they import. Protobuf's own `google/protobuf` files are
 * not among them, because every compiler has its own.
 */
export function withBundledImports(files: ReadonlyMap<string, string>): Map<string, string> {
  const all = new Map(files);
  // A Map's iterator reaches what is added on the way, and so the imports of imports.
  for (const text of all.values()) {
    for (const { path } of importsIn(text)) {
      if (!all.has(path) && isBundled(path)) all.set(path, readBundled(path));
    }
  }
  return all;
}
