import { goKeywords, javaKeywords } from "../keywords.ts";
import type { Spec } from "../spec.ts";
import { paragraphs } from "./proto-text.ts";

export interface FileContent {
  /** The start of Java's outer class name. */
  readonly name: string;
  readonly imports: readonly string[];
  readonly declarations: readonly (readonly string[])[];
}

/** The text of one .proto file of a spec's package. */
export function protoFile(spec: Spec, { name, imports, declarations }: FileContent): string {
  const lines = paragraphs([
    ['syntax = "proto3";'],
    [`package ${spec.package};`],
    [...new Set(imports)].sort().map((path) => `import "${path}";`),
    [
      `option go_package = "${goPackage(spec)}";`,
      "option java_multiple_files = true;",
      `option java_outer_classname = "${name}Proto";`,
      `option java_package = "${javaPackage(spec)}";`,
    ],
    ...declarations,
  ]);
  return `${lines.join("\n")}\n`;
}

/** Go needs an import path with a host, so a spec without a repository gets the one meant for examples. */
function goPackage({ repository = "example.com", package: name }: Spec): string {
  const parts = name.split(".");
  const last = parts.at(-1) ?? "";
  return `${[repository, ...parts].join("/")};${goKeywords.has(last) ? `${last}_` : last}`;
}

/** The host turned around, then the path, then the package, each part mended as the Java specification suggests. */
export function javaPackage({ repository, package: name }: Pick<Spec, "repository" | "package">): string {
  const [host, ...path] = repository?.toLowerCase().split("/") ?? [];
  return [...(host?.split(".").reverse() ?? []), ...path, ...name.split(".")]
    .map((part) => part.replace(/\W/g, "_").replace(/^\d/, "_$&"))
    .map((part) => (javaKeywords.has(part) ? `${part}_` : part))
    .join(".");
}
