import { execFile } from "node:child_process";
import { createRequire } from "node:module";
import { promisify } from "node:util";
import {
  create,
  type DescFile,
  type DescMessage,
  type DescService,
  fromBinary,
  toBinary,
} from "@bufbuild/protobuf";
import { CodeGeneratorRequestSchema, CodeGeneratorResponseSchema } from "@bufbuild/protobuf/wkt";
import { InputError } from "../../input/input-error.ts";
import { withImports } from "../../runtime/api/service.ts";

export interface TypeFile {
  /** Such as `acme/v1/note_pb.ts`. */
  readonly path: string;
  readonly text: string;
}

/** The TypeScript that protobuf's generator makes of `files` and their imports. Its library has `google/protobuf` already. */
export async function generateTypes(files: readonly DescFile[]): Promise<TypeFile[]> {
  const protoFile = withImports(files).map(({ proto }) => proto);
  const fileToGenerate = protoFile
    .map(({ name }) => name)
    .filter((name) => !name.startsWith("google/protobuf/"));
  const request = create(CodeGeneratorRequestSchema, {
    protoFile,
    fileToGenerate,
    parameter: "target=ts,import_extension=ts",
  });

  const plugin = createRequire(import.meta.url).resolve("@bufbuild/protoc-gen-es/bin/protoc-gen-es");
  const running = promisify(execFile)(process.execPath, [plugin], { encoding: "buffer", maxBuffer: 1 << 30 });
  running.child.stdin?.on("error", () => {}).end(toBinary(CodeGeneratorRequestSchema, request));
  const { stdout } = await running.catch((cause: { stderr?: Buffer }) => {
    throw new InputError(`Cannot generate TypeScript for these protos: ${cause.stderr?.toString().trim()}`, {
      cause,
    });
  });
  const { error, file } = fromBinary(CodeGeneratorResponseSchema, stdout);
  if (error !== "") throw new InputError(`Cannot generate TypeScript for these protos: ${error}`);
  return file
    .map(({ name, content }) => ({ path: name, text: content }))
    .sort((a, b) => (a.path < b.path ? -1 : 1));
}

export interface Exports {
  readonly module: string;
  /** A message's type, or a service. */
  readonly name: string;
  /** A message's descriptor. */
  readonly schema: string;
}

/** The generator changes names that clash, by rules of its own. So they are read from what it wrote. */
export function exportsOf(desc: DescMessage | DescService, types: readonly TypeFile[]): Exports {
  const module = `${desc.file.name}_pb.ts`;
  const text = types.find(({ path }) => path === module)?.text ?? "";
  const exportAfter = (comment: string): string => {
    const declaration = /^export (?:const|type) ([\w$]+)/gm;
    declaration.lastIndex = Math.max(0, text.lastIndexOf(` * ${comment}\n`));
    return declaration.exec(text)?.[1] ?? desc.name;
  };
  return {
    module,
    name: exportAfter(`@generated from ${desc.kind} ${desc.typeName}`),
    schema: desc.kind === "message" ? exportAfter(`Describes the message ${desc.typeName}.`) : "",
  };
}
