import type { DescEnum, DescEnumValue, DescField, DescFile, DescMessage } from "@bufbuild/protobuf";
import type { DescriptorProto, EnumDescriptorProto, FileDescriptorProto } from "@bufbuild/protobuf/wkt";

export interface MemberNames {
  field(field: DescField): string;
  value?(value: DescEnumValue): string;
}

/** Renames the fields and enum values in `proto`, a copy of `file`. A field keeps its name in JSON. */
export function renameMembers(proto: FileDescriptorProto, file: DescFile, names: MemberNames): void {
  function visit(
    scope: DescFile | DescMessage,
    messages: DescriptorProto[],
    enums: EnumDescriptorProto[],
  ): void {
    const isFile = scope.kind === "file";
    for (const desc of isFile ? scope.enums : scope.nestedEnums) renameValues(desc, enums);
    for (const desc of isFile ? scope.messages : scope.nestedMessages) {
      const copy = messages.find(({ name }) => name === desc.name) as DescriptorProto;
      for (const [index, field] of desc.fields.entries()) {
        const target = copy.field[index];
        if (target === undefined) continue;
        target.name = names.field(field);
        const fallback = field.enum?.values.find(({ name }) => name === target.defaultValue);
        if (fallback && names.value) target.defaultValue = names.value(fallback);
      }
      visit(desc, copy.nestedType, copy.enumType);
    }
  }

  function renameValues(desc: DescEnum, enums: EnumDescriptorProto[]): void {
    const copies = enums.find(({ name }) => name === desc.name)?.value ?? [];
    for (const [index, copy] of copies.entries())
      copy.name = names.value?.(desc.values[index] as DescEnumValue) ?? copy.name;
  }

  visit(file, proto.messageType, proto.enumType);
}
