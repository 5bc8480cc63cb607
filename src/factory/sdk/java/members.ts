// protoc writes Java that does not compile for some names. Such a field or value gets another name in the
// Java library alone, which the wire does not show.
import type { DescEnumValue, DescField } from "@bufbuild/protobuf";
import { ScalarType } from "@bufbuild/protobuf";
import { javaKeywords, words } from "../../../spec/keywords.ts";

/** protoc puts an underscore after these by itself. */
const escapedAccessors = words(`Class DefaultInstanceForType ParserForType SerializedSize AllFields
  DescriptorForType InitializationErrorString UnknownFields CachedSize`);

/** What every message has a getter or a variable for. */
const takenAccessors = words("Descriptor DefaultInstance ParentForChildren BitField0 BitField1");

/** What the code of every enum names. */
const takenValues = words("UNRECOGNIZED VALUES value internalValueMap java com");

export function javaCamelCase(name: string): string {
  return name.replace(/(?:^|[^A-Za-z\d]+|(?<=\d))([a-z]?)/g, (_, letter: string) => letter.toUpperCase());
}

/** A field that clashes is told apart by its number, as protoc does for the clashes that it knows. */
export function javaFieldName(field: DescField): string {
  const accessor = javaCamelCase(field.name);
  const clashes = (other: DescField): boolean =>
    suffixesOf(other).some((suffix) => javaCamelCase(other.name) + suffix === accessor);
  const isTaken = takenAccessors.has(accessor) || field.parent.fields.some(clashes);
  return isTaken ? `${field.name}_${field.number}` : field.name;
}

/** What follows `get` and `set` in a field's methods. */
export function javaAccessor(field: DescField): string {
  const name = javaCamelCase(javaFieldName(field));
  return escapedAccessors.has(name) ? `${name}_` : name;
}

export function javaValueName({ name, parent }: DescEnumValue): string {
  const isConstant = parent.values.some((other) => `${other.name}_VALUE` === name);
  return javaKeywords.has(name) || takenValues.has(name) || isConstant ? `${name}_` : name;
}

/** A field's further methods are its name with these. */
function suffixesOf(field: DescField): string[] {
  if (field.fieldKind === "map") return [];
  const single = [
    ...(field.scalar === ScalarType.STRING ? ["Bytes"] : []),
    ...(field.enum ? ["Value"] : []),
    ...(field.message ? ["Builder", "OrBuilder"] : []),
  ];
  if (field.fieldKind !== "list") return single;
  return [...single, ...single.map((suffix) => `${suffix}List`), "List", "Count"];
}
