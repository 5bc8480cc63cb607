import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createFileRegistry, type FileRegistry, fromBinary } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { runBuf } from "./buf.ts";
import { writeProtos } from "./write-protos.ts";

/** Compiles the texts of protos, by path, to descriptors that keep their comments. */
export async function compileProtos(files: ReadonlyMap<string, string>): Promise<FileRegistry> {
  const folder = mkdtempSync(join(tmpdir(), "diecast-proto-"));
  try {
    const cwd = join(folder, "proto");
    writeProtos(files, cwd);
    // The inline configuration keeps buf from using a buf.yaml that it finds above the folder.
    const args = ["build", "--config", '{"version":"v2"}', "--as-file-descriptor-set", "--output", "-"];
    const descriptors = await runBuf(args, { cwd, cache: join(folder, "cache") });
    return createFileRegistry(fromBinary(FileDescriptorSetSchema, descriptors));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
