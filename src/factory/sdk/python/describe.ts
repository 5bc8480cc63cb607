import type { DescFile, DescMessage, DescMethod } from "@bufbuild/protobuf";
import { pythonKeywords } from "../../../spec/keywords.ts";
import { snakeCase } from "../../../spec/names.ts";
import { nestedName } from "../../nested-name.ts";
import type { ClientApi } from "../client-api.ts";
import type { PackageId } from "../ecosystem.ts";
import { uniqueNames } from "../naming.ts";
import { indented, type Sample, sampleMethod, sampleOf, widthOf } from "../sample-fields.ts";

export function importName(distribution: string): string {
  return identifier(distribution.toLowerCase());
}

/** The module of each of the library's own files: all directly in its `proto` package. */
export function protoModules({ own }: ClientApi, root: string): Map<DescFile, string> {
  const names = uniqueNames(own.toReversed(), ({ name }) => identifier(name.replace(/.*\//, "")));
  return new Map(Array.from(names, ([file, name]) => [file, `${root}.proto.${name}_pb2`]));
}

export function describePython(api: ClientApi, { name }: PackageId): object {
  const module = importName(name);
  const modules = protoModules(api, module);
  const moduleOf = (file: DescFile): string => modules.get(file) ?? `${file.name.replaceAll("/", ".")}_pb2`;
  const usesGoogleapis = api.files.some(
    (file) => !modules.has(file) && !file.name.startsWith("google/protobuf/"),
  );
  const details = api.records ? describeRecords(api, moduleOf) : describeServices(api, moduleOf);
  return { module, usesGoogleapis, ...details };
}

function describeRecords({ records, entry }: ClientApi, moduleOf: (file: DescFile) => string): object {
  const { message } = records as NonNullable<typeof records>;
  const leaf = (file: DescFile): string => moduleOf(file).replace(/.*\./, "");
  const imports = new Set<string>();
  const sample = literal(sampleOf(records as NonNullable<typeof records>), imports);
  return {
    modelModule: leaf(message.file),
    recordModule: leaf(message.field.recordInfo?.message?.file as DescFile),
    serviceModule: leaf(entry),
    sample,
    sampleImports: [...imports].sort(),
  };
}

function describeServices(api: ClientApi, moduleOf: (file: DescFile) => string): object {
  const { services } = api;
  const files = services.flatMap(({ methods }) =>
    methods.flatMap(({ input, output }) => [input.file, output.file]),
  );
  const aliases = uniqueNames(files, (file) => moduleOf(file).replace(/.*\./, ""));
  const importOf = (file: DescFile): string => {
    const [, from, leaf] = /(.*)\.(.*)/.exec(moduleOf(file)) ?? [];
    const alias = aliases.get(file);
    return `from ${from} import ${leaf}${alias === leaf ? "" : ` as ${alias}`}`;
  };
  const typeOf = (desc: DescMessage): string => `${aliases.get(desc.file)}.${nestedName(desc)}`;
  const stubs = new Set(services.map(({ file }) => `${moduleOf(file).replace(/.*\./, "")}_grpc`));
  const method = sampleMethod(api);
  return {
    imports: [...aliases.keys()].map(importOf).sort(),
    stubs: [...stubs],
    services: Array.from(
      uniqueNames(services, ({ name }) => name),
      ([service, client]) => ({
        client,
        name: service.name,
        typeName: service.typeName,
        stubs: `${moduleOf(service.file).replace(/.*\./, "")}_grpc`,
        methods: Array.from(
          uniqueNames(service.methods, methodName),
          ([{ name, input, output, proto }, snake]) => ({
            name,
            snake,
            input: typeOf(input),
            output: typeOf(output),
            streamsIn: proto.clientStreaming,
            streamsOut: proto.serverStreaming,
          }),
        ),
      }),
    ),
    method: method && {
      name: methodName(method),
      input: typeOf(method.input),
      import: importOf(method.input.file),
    },
  };
}

function identifier(text: string): string {
  const name = text.replace(/\W/g, "_").replace(/^\d/, "_$&");
  return pythonKeywords.has(name) ? `${name}_` : name;
}

function methodName({ name }: DescMethod): string {
  const snake = identifier(snakeCase(name));
  return ["close", "stub", "float"].includes(snake) ? `${snake}_` : snake;
}

function literal(sample: Sample, imports: Set<string>): string {
  switch (sample.kind) {
    case "scalar": {
      const width = widthOf(sample.type);
      if (width === "bool") return sample.literal === "true" ? "True" : "False";
      return width === "bytes" ? `b${sample.literal}` : sample.literal;
    }
    case "enum": {
      const { name, parent } = sample.value;
      return pythonKeywords.has(name) ? `"${name}"` : `${nestedName(parent.parent as DescMessage)}.${name}`;
    }
    case "timestamp":
      imports.add("from datetime import datetime");
      return `datetime.fromisoformat("${new Date(Number(sample.seconds) * 1000).toISOString().slice(0, 19)}+00:00")`;
    case "json":
      return `{"string_value": ${sample.literal}}`;
    case "object": {
      const members = sample.fields.map(({ desc: { name, fieldKind }, value }) => {
        const code = fieldKind === "list" ? `[${literal(value, imports)}]` : literal(value, imports);
        return pythonKeywords.has(name) ? `**{"${name}": ${code}},` : `${name}=${code},`;
      });
      return `${nestedName(sample.message)}(${members.length === 0 ? "" : `\n${indented(members, "    ")}\n`})`;
    }
  }
}
