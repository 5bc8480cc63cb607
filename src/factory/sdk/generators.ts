// Generators are given descriptors and never text, so that each library can place the files as it needs.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { clone, create, type DescFile, toBinary } from "@bufbuild/protobuf";
import {
  type FileDescriptorProto,
  FileDescriptorProtoSchema,
  FileDescriptorSetSchema,
} from "@bufbuild/protobuf/wkt";
import type { Workspace } from "../../scaffold/workspace.ts";
import type { Files } from "../files.ts";
import { readFiles } from "../files.ts";
import type { GeneratorInput } from "../protoc-plugins.ts";
import { type Command, run } from "../toolchain.ts";
import type { ClientApi } from "./client-api.ts";

/** The API's descriptors, with its own files as `adapt` leaves them. Imports follow a file that is renamed. */
export function generatorInput(
  { files, own }: ClientApi,
  adapt: (proto: FileDescriptorProto, file: DescFile) => void,
): GeneratorInput {
  const names = new Map<string, string>();
  const protos = files.map((file) => {
    const proto = clone(FileDescriptorProtoSchema, file.proto);
    // These serve only the compiler, which has done its work.
    proto.optionDependency = [];
    if (own.includes(file)) {
      adapt(proto, file);
      names.set(file.proto.name, proto.name);
    }
    proto.dependency = proto.dependency.map((name) => names.get(name) ?? name);
    return proto;
  });
  return { protos, wanted: [...names.values()] };
}

/** Rewrites every comment of a file, for a generator that would let one become code. */
export function escapeComments(
  { sourceCodeInfo }: FileDescriptorProto,
  change: (text: string) => string,
): void {
  for (const location of sourceCodeInfo?.location ?? []) {
    if (location.leadingComments) location.leadingComments = change(location.leadingComments);
    if (location.trailingComments) location.trailingComments = change(location.trailingComments);
    location.leadingDetachedComments = location.leadingDetachedComments.map(change);
  }
}

/** Runs protoc, for the generators that are built into it. `flags` send their output to ".". */
export async function runProtoc(
  protoc: Command,
  { flags, input, workspace }: { flags: readonly string[]; input: GeneratorInput; workspace: Workspace },
): Promise<Files> {
  const [cwd, descriptors] = [workspace.tempFolder(), join(workspace.tempFolder(), "api.binpb")];
  const set = create(FileDescriptorSetSchema, { file: input.protos });
  writeFileSync(descriptors, toBinary(FileDescriptorSetSchema, set));
  await run(protoc, [`--descriptor_set_in=${descriptors}`, ...flags, ...input.wanted], { cwd });
  return readFiles(cwd);
}
