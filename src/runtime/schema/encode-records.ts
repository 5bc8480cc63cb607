import { create, createFileRegistry, type DescMessage, toBinary } from "@bufbuild/protobuf";
import { BinaryReader } from "@bufbuild/protobuf/wire";
import {
  FileDescriptorProtoSchema,
  FieldDescriptorProto_Label as Label,
  FieldDescriptorProto_Type as Type,
} from "@bufbuild/protobuf/wkt";
import type { Fields, Model } from "./model.ts";

const groupSize = 64;
const lists = new WeakMap<DescMessage, DescMessage>();

/**
 * Each record in protobuf's binary form. A small record's buffer costs more than its encoding, so records
 * are encoded in groups, as one repeated field, and share their group's buffer.
 */
export function encodeRecords({ desc }: Model, records: readonly Fields[]): Uint8Array[] {
  if (records.length < groupSize) return records.map((record) => toBinary(desc, record));
  const list = lists.get(desc) ?? listOf(desc);
  lists.set(desc, list);

  const encoded: Uint8Array[] = [];
  for (let at = 0; at < records.length; at += groupSize) {
    const group = { $typeName: list.typeName, items: records.slice(at, at + groupSize) };
    for (const reader = new BinaryReader(toBinary(list, group)); reader.pos < reader.len; ) {
      reader.tag();
      encoded.push(reader.bytes());
    }
  }
  return encoded;
}

/** `message List { repeated Item items = 1; }` */
function listOf(item: DescMessage): DescMessage {
  const items = {
    name: "items",
    number: 1,
    label: Label.REPEATED,
    type: Type.MESSAGE,
    typeName: `.${item.typeName}`,
  };
  const file = create(FileDescriptorProtoSchema, {
    name: "diecast/internal/list.proto",
    package: "diecast.internal",
    syntax: "proto3",
    dependency: [item.file.proto.name],
    messageType: [{ name: "List", field: [items] }],
  });
  return createFileRegistry(file, () => item.file).getMessage("diecast.internal.List") as DescMessage;
}
