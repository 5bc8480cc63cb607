import { hash } from "node:crypto";
import { readFileSync } from "node:fs";
import type { Contract } from "../repository/contract.ts";
import { type ApiData, describeApi } from "./describe-api.ts";
import { generateTypes, type TypeFile } from "./generate-types.ts";

/** All that a service template sees besides its answers. */
export interface TemplateData {
  readonly api: ApiData;
  readonly typescript: {
    readonly types: readonly TypeFile[];
    readonly runtime: { readonly file: string; readonly base64: string };
    /** The version ranges that this Diecast is built and tested with, by package. */
    readonly versions: Readonly<Record<string, string>>;
  };
  readonly diecast: { readonly version: string };
}

const packageRoot = new URL("../../../", import.meta.url);

export async function templateData(contract: Contract, port: number): Promise<TemplateData> {
  const types = await generateTypes(contract.files);
  const { version, dependencies, devDependencies } = JSON.parse(
    readFileSync(new URL("package.json", packageRoot), "utf8"),
  );
  const tarball = readFileSync(new URL("dist/runtime.tgz", packageRoot));
  // Npm takes a file that it has installed for unchanged, so new content needs a new name.
  const file = `diecast-runtime-${version}-${hash("sha256", tarball).slice(0, 8)}.tgz`;
  return {
    api: describeApi(contract, types, port),
    typescript: {
      types,
      runtime: { file, base64: tarball.toString("base64") },
      versions: { ...devDependencies, ...dependencies },
    },
    diecast: { version },
  };
}
