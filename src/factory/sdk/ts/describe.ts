import type { DescEnum, DescFile, DescMessage } from "@bufbuild/protobuf";
import { nestedName } from "../../nested-name.ts";
import type { ClientApi } from "../client-api.ts";
import { uniqueNames } from "../naming.ts";
import { indented, type Sample, sampleMethod, sampleOf, widthOf } from "../sample-fields.ts";

/** The capitalised names that protoc-gen-es escapes. */
const escaped = ["Object", "Uint8Array", "Partial"];

export function describeTypeScript(api: ClientApi): object {
  const { records, entry, services } = api;
  if (records === undefined) {
    const clients = uniqueNames(services, ({ name }) => name);
    return {
      // A star export that two files share is an error, so only one file's names are at the top.
      exported: modulePath(entry.services.length > 0 ? entry : services[0].file),
      services: Array.from(clients, ([service, client]) => ({
        client,
        name: escapeName(service.name),
        typeName: service.typeName,
        module: modulePath(service.file),
      })),
      method: sampleMethod(api)?.localName,
    };
  }
  const imports = { own: new Set<string>(), wkt: new Set<string>() };
  const sample = literal(sampleOf(records), imports);
  return {
    type: typeName(records.message),
    modelModule: modulePath(records.message.file),
    recordModule: modulePath(records.message.field.recordInfo?.message?.file as DescFile),
    serviceModule: modulePath(entry),
    sample,
    sampleImports: [...imports.own],
    wktImports: [...imports.wkt],
  };
}

function modulePath({ name }: DescFile): string {
  return `./gen/${name}_pb.js`;
}

function escapeName(name: string): string {
  return escaped.includes(name) ? `${name}$` : name;
}

function typeName(desc: DescMessage | DescEnum): string {
  return escapeName(nestedName(desc).replaceAll(".", "_"));
}

function literal(sample: Sample, imports: { own: Set<string>; wkt: Set<string> }): string {
  switch (sample.kind) {
    case "scalar": {
      const width = widthOf(sample.type);
      if (width === "bytes") return `new TextEncoder().encode(${sample.literal})`;
      return width.endsWith("64") ? `${sample.literal}n` : sample.literal;
    }
    case "enum":
      imports.own.add(typeName(sample.value.parent));
      return `${typeName(sample.value.parent)}.${sample.value.localName}`;
    case "timestamp":
      imports.wkt.add("timestampFromDate");
      return `timestampFromDate(new Date("${new Date(Number(sample.seconds) * 1000).toISOString()}"))`;
    case "json":
      return `{ kind: { case: "stringValue", value: ${sample.literal} } }`;
    case "object": {
      const members = sample.fields.map(({ desc, value }) => {
        const code = literal(value, imports);
        return `${desc.localName}: ${desc.fieldKind === "list" ? `[${code}]` : code},`;
      });
      return members.length === 0 ? "{}" : `{\n${indented(members, "  ")}\n}`;
    }
  }
}
