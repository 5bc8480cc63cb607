import { create, createFileRegistry, type DescMessage, type MessageInitShape } from "@bufbuild/protobuf";
import {
  type FieldDescriptorProtoSchema,
  FileDescriptorProtoSchema,
  file_google_protobuf_timestamp,
  FieldDescriptorProto_Label as Label,
} from "@bufbuild/protobuf/wkt";
import { type Model, readModel } from "../../schema/model.ts";

export type FieldInit = MessageInitShape<typeof FieldDescriptorProtoSchema>;
interface MessageInit {
  readonly name?: string | undefined;
  readonly field: FieldInit[];
  readonly nestedType?: MessageInit[];
  readonly oneofDecl?: { name: string }[];
}

/** The model of a message that exists only at run time. */
export function modelNamed(typeName: string, plural: string, message: MessageInit): Model {
  const parts = typeName.split(".");
  const file = create(FileDescriptorProtoSchema, {
    name: "stored.proto",
    syntax: "proto3",
    package: parts.slice(0, -1).join("."),
    dependency: [file_google_protobuf_timestamp.proto.name],
    messageType: [{ ...withPresence(message), name: parts.at(-1) }],
  });
  const registry = createFileRegistry(file, () => file_google_protobuf_timestamp);
  return readModel(registry.getMessage(typeName) as DescMessage, plural);
}

/** As in a spec's model, every single value but the id knows whether it is set. */
function withPresence({ name, field, nestedType = [] }: MessageInit, isRoot = true): MessageInit {
  const optional = field.filter((it) => it.label !== Label.REPEATED && !(isRoot && it.name === "id"));
  return {
    name,
    nestedType: nestedType.map((nested) => withPresence(nested, false)),
    oneofDecl: optional.map((it) => ({ name: `_${it.name}` })),
    field: field.map((it) => ({
      label: Label.OPTIONAL,
      jsonName: it.name,
      ...it,
      ...(optional.includes(it) && { proto3Optional: true, oneofIndex: optional.indexOf(it) }),
    })) as FieldInit[],
  };
}
