import type { DescEnum, DescField, DescFile, DescMessage } from "@bufbuild/protobuf";
import { nestedName } from "../../nested-name.ts";
import type { ClientApi } from "../client-api.ts";
import type { PackageId } from "../ecosystem.ts";
import { uniqueNames } from "../naming.ts";
import { indented, type Sample, sampleMethod, sampleOf, widthOf } from "../sample-fields.ts";

const known = "google.golang.org/protobuf/types/known";

/** The import path of each of the library's own files: a Go package for each proto package. */
export function goPackages(api: ClientApi, module: string): Map<DescFile, string> {
  const main = api.services[0].file.proto.package;
  const names = uniqueNames([main, ...api.own.map(({ proto }) => proto.package)], (name) =>
    name === main ? mainPackage(api) : `${lastWord(name.split(".")) ?? "common"}pb`,
  );
  return new Map(api.own.map((file) => [file, `${module}/${names.get(file.proto.package)}`]));
}

export function describeGo(api: ClientApi, { name: module }: PackageId): object {
  const packages = goPackages(api, module);
  const importOf = (file: DescFile): { path: string; name: string } => {
    const [path = "", name] = (packages.get(file) ?? file.proto.options?.goPackage ?? "").split(";");
    return { path, name: name ?? path.replace(/.*\//, "") };
  };
  const pb = importOf(api.services[0].file);
  const common = {
    package: `${stemOf(api)}client`,
    pb: pb.name,
    usesGoogleTypes: api.files.some(({ name }) => name.startsWith("google/type/")),
  };
  if (api.records) {
    const imports = new Set([pb.path]);
    const sample = literal(sampleOf(api.records), { pb: pb.name, imports });
    return { ...common, type: typeName(api.records.message), sample, sampleImports: [...imports].sort() };
  }
  const method = sampleMethod(api);
  const clients = uniqueNames(api.services, ({ name }) => camelCase(name));
  return {
    ...common,
    imports: [...new Set(api.services.map(({ file }) => importOf(file).path))].sort(),
    services: Array.from(clients, ([{ name, typeName, file }, client]) => ({
      client,
      typeName,
      name: camelCase(name),
      pb: importOf(file).name,
    })),
    method: method && {
      name: camelCase(method.name),
      import: importOf(method.input.file).path,
      input: `${importOf(method.input.file).name}.${typeName(method.input)}`,
    },
  };
}

/** A program that uses the messages imports protobuf's own packages too, so their names are avoided. */
function mainPackage(api: ClientApi): string {
  const stem = stemOf(api);
  return /^(any|duration|empty|fieldmask|struct|timestamp|wrappers)$/.test(stem)
    ? `${stem}apipb`
    : `${stem}pb`;
}

function stemOf({ records, words, services }: ClientApi): string {
  return (
    records?.spec.name.toLowerCase() ??
    lastWord(services[0].file.proto.package.split(".")) ??
    lastWord(words) ??
    "api"
  );
}

function lastWord(parts: readonly string[]): string | undefined {
  const words = parts.map((part) => part.toLowerCase().replaceAll("_", ""));
  return words.findLast((word) => /^(?!v\d)[a-z]/.test(word));
}

/** The rule of protoc-gen-go. */
function camelCase(name: string): string {
  return name
    .replace(/(^|\.)_/g, "$1X_")
    .replace(/(?:^|[._]|(?<=\d))([a-z])/g, (_, letter: string) => letter.toUpperCase())
    .replaceAll(".", "_");
}

function typeName(desc: DescMessage | DescEnum): string {
  return camelCase(nestedName(desc));
}

/** protoc-gen-go keeps a field's name clear of every method but this one. */
export function goFieldName({ name }: DescField): string {
  return camelCase(name) === "ProtoReflect" ? `${name}_` : name;
}

/** A field gives way, with an underscore, to a message's methods and to the getters of earlier fields. */
function fieldName(field: DescField): string {
  const methods = "Reset String ProtoMessage Marshal Unmarshal ExtensionRangeArray ExtensionMap Descriptor";
  const taken = new Set(methods.split(" "));
  let name = "";
  for (const earlier of field.parent.fields.slice(0, field.parent.fields.indexOf(field) + 1)) {
    name = camelCase(goFieldName(earlier));
    while (taken.has(name) || taken.has(`Get${name}`)) name += "_";
    taken.add(name).add(`Get${name}`);
  }
  return name;
}

interface Scope {
  readonly pb: string;
  readonly imports: Set<string>;
}

function goType(sample: Sample, { pb }: Scope): string {
  if (sample.kind === "enum") return `${pb}.${typeName(sample.value.parent)}`;
  if (sample.kind === "object") return `*${pb}.${typeName(sample.message)}`;
  if (sample.kind !== "scalar") return sample.kind === "json" ? "*structpb.Value" : "*timestamppb.Timestamp";
  const others: Record<string, string> = { float: "float32", double: "float64", bytes: "[]byte" };
  return others[widthOf(sample.type)] ?? widthOf(sample.type);
}

function literal(sample: Sample, scope: Scope): string {
  switch (sample.kind) {
    case "scalar":
      return widthOf(sample.type) === "bytes" ? `[]byte(${sample.literal})` : sample.literal;
    case "enum":
      return `${scope.pb}.${typeName(sample.value.parent.parent as DescMessage)}_${sample.value.name}`;
    case "timestamp":
      scope.imports.add(`${known}/timestamppb`);
      return `&timestamppb.Timestamp{Seconds: ${sample.seconds}}`;
    case "json":
      scope.imports.add(`${known}/structpb`);
      return `structpb.NewStringValue(${sample.literal})`;
    case "object": {
      const members = sample.fields.map(
        ({ desc, value }) => [`${fieldName(desc)}:`, fieldValue(desc, value, scope)] as const,
      );
      const body = members.length === 0 ? "" : `\n${indented(aligned(members), "\t")}\n`;
      return `&${goType(sample, scope).slice(1)}{${body}}`;
    }
  }
}

function fieldValue({ fieldKind }: DescField, value: Sample, scope: Scope): string {
  const [type, code] = [goType(value, scope), literal(value, scope)];
  if (fieldKind === "list") return `[]${type}{${code}}`;
  if (value.kind === "enum") return `${code}.Enum()`;
  if (value.kind !== "scalar" || type === "[]byte") return code;
  scope.imports.add("google.golang.org/protobuf/proto");
  return `proto.${camelCase(type)}(${code})`;
}

/** As gofmt does: neighbours line up, and a value of several lines stands alone. */
function aligned(members: readonly (readonly [key: string, code: string])[]): string[] {
  const runs: (typeof members)[number][][] = [[]];
  for (const member of members) {
    if (member[1].includes("\n")) runs.push([member], []);
    else runs.at(-1)?.push(member);
  }
  return runs.flatMap((run) => {
    const width = Math.max(...run.map(([key]) => key.length));
    return run.map(([key, code]) => `${key.padEnd(width)} ${code},`);
  });
}
