// Where a library's classes go, and what protoc calls them.
import type { DescEnum, DescFile, DescMessage } from "@bufbuild/protobuf";
import { Edition } from "@bufbuild/protobuf/wkt";
import { javaPackage } from "../../../spec/proto/proto-file.ts";
import { nestedName } from "../../nested-name.ts";
import type { ClientApi } from "../client-api.ts";
import type { PackageId } from "../ecosystem.ts";
import { javaCamelCase } from "./members.ts";

interface JavaOptions {
  readonly javaPackage?: string;
  readonly javaMultipleFiles?: boolean;
  readonly javaOuterClassname?: string;
}

/** No other library has this package, which Java's modules require: `com.github.acme.ledger.trade.client`. */
export function clientPackage({ name }: PackageId): string {
  const parts = name
    .toLowerCase()
    .split(/[.:]|-(?!.*:)/)
    .filter(Boolean);
  return javaPackage({ repository: undefined, package: parts.join(".") });
}

/** What a file's Java options are set to. A proto that names its package keeps all of its own. */
export function javaOptions(file: DescFile, api: ClientApi, id: PackageId): JavaOptions {
  const root = `${clientPackage(id)}.proto`;
  if (api.records) return { javaPackage: root };
  if (file.proto.options?.javaPackage || !api.own.includes(file)) return {};
  const isMain = file.proto.package === api.services[0].file.proto.package;
  return {
    javaPackage: isMain
      ? root
      : javaPackage({ repository: undefined, package: `${root}.${file.proto.package || "common"}` }),
    // From edition 2024 on, that is how it is without the option.
    ...(file.edition < Edition.EDITION_2024 && { javaMultipleFiles: true }),
  };
}

export function packageOf(file: DescFile, api: ClientApi, id: PackageId): string {
  return javaOptions(file, api, id).javaPackage ?? file.proto.options?.javaPackage ?? file.proto.package;
}

/** A type's name within its Java package. */
export function className(desc: DescMessage | DescEnum, api: ClientApi, id: PackageId): string {
  const { file } = desc;
  const { javaMultipleFiles, javaOuterClassname } = { ...file.proto.options, ...javaOptions(file, api, id) };
  if (javaMultipleFiles || file.edition >= Edition.EDITION_2024) return nestedName(desc);
  const byFile = javaCamelCase(file.name.replace(/.*\//, ""));
  const isTaken = [...file.services, ...typesIn(file.messages), ...file.enums].some(
    ({ name }) => name === byFile,
  );
  return `${javaOuterClassname || (isTaken ? `${byFile}OuterClass` : byFile)}.${nestedName(desc)}`;
}

function typesIn(messages: readonly DescMessage[]): (DescMessage | DescEnum)[] {
  return messages.flatMap((message) => [message, ...message.nestedEnums, ...typesIn(message.nestedMessages)]);
}
