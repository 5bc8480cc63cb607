import type { DescFile, DescService, FileRegistry } from "@bufbuild/protobuf";
import { InputError } from "../input/input-error.ts";
import { isBundled, withBundledImports } from "../proto/bundled.ts";
import { compileProtos } from "../proto/compile.ts";
import { gatherProtos } from "../proto/gather-protos.ts";
import { isWebAddress } from "../proto/locations.ts";
import { loadSpecs } from "../spec/load-specs.ts";
import { protoLayout } from "../spec/proto/layout.ts";
import { specProtos } from "../spec/proto/spec-protos.ts";
import type { Spec } from "../spec/spec.ts";
import { byPath } from "./files.ts";

/** All that a repository or a client library is made from. */
export interface Api {
  /** The texts of the user's own protos, by import path, with LF line ends. */
  readonly protos: ReadonlyMap<string, string>;
  /** What those import of googleapis and of Diecast's options. `google/protobuf` is in neither map. */
  readonly bundledProtos: ReadonlyMap<string, string>;
  /** The descriptors of both and of `google/protobuf`, with comments. */
  readonly registry: FileRegistry;
  /** The proto that was named, or a spec's service file. */
  readonly entry: DescFile;
  /** The services of `entry`. Those of the files that it imports are other APIs. */
  readonly services: readonly DescService[];
  readonly spec: Spec | undefined;
}

export interface LoadApiOptions {
  /** Folders or URLs that a proto's imports start from: `-I`. */
  readonly importPaths?: readonly string[] | undefined;
}

/** Whether a source is read as a proto. Any other is read as a spec. */
export function isProtoSource(source: string): boolean {
  return (isWebAddress(source) ? /\.proto($|[?#])/i : /\.proto$/i).test(source);
}

/** Loads a checked spec, a spec file, or a `.proto` by path or URL. Any fault in them is an InputError. */
export async function loadApi(
  source: string | Spec,
  { importPaths = [] }: LoadApiOptions = {},
): Promise<Api> {
  if (typeof source === "string" && isProtoSource(source)) return loadProto(source, importPaths);
  const spec = typeof source === "string" ? loadOneSpec(source) : source;
  return compileApi(specProtos([spec]), protoLayout(spec).serviceFile, spec);
}

function loadOneSpec(path: string): Spec {
  if (isWebAddress(path))
    throw new InputError("A URL must name a .proto file. To use a spec, download it first.");
  const [first, ...others] = loadSpecs([path]);
  if (first !== undefined && others.length === 0) return first.spec;
  throw new InputError(`${path}: this folder has several specs. Name one of them.`);
}

async function loadProto(source: string, importPaths: readonly string[]): Promise<Api> {
  const { entry, files } = await gatherProtos(source, importPaths);
  try {
    return await compileApi(new Map(Array.from(files, ([path, { text }]) => [path, text])), entry, undefined);
  } catch (cause) {
    if (!(cause instanceof InputError)) throw cause;
    // The compiler saw copies, under their import paths.
    const message = cause.message.replace(
      /^(.+?\.proto)(:\d+:\d+):\s*/gm,
      (_, path: string, place: string) => `${files.get(path.replaceAll("\\", "/"))?.shown ?? path}${place}: `,
    );
    throw new InputError(message, { cause });
  }
}

async function compileApi(
  texts: ReadonlyMap<string, string>,
  entryPath: string,
  spec: Spec | undefined,
): Promise<Api> {
  const registry = await compileProtos(texts);
  const entry = registry.getFile(entryPath) as DescFile;
  const all = [...withBundledImports(texts)].sort(byPath);
  // A user's copy of a googleapis file is compiled in place of ours, but it is still not their API.
  const isOwn = (path: string): boolean => path === entryPath || !isBundled(path);
  return {
    protos: new Map(all.filter(([path]) => isOwn(path))),
    bundledProtos: new Map(all.filter(([path]) => !isOwn(path))),
    registry,
    entry,
    services: entry.services,
    spec,
  };
}
