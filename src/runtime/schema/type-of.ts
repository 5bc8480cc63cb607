import { type DescEnum, type DescField, getOption } from "@bufbuild/protobuf";
import { FieldRules_Format as Format, field as fieldRules } from "../gen/diecast/options_pb.ts";
import { enumType, type FieldType, richTypes, scalarTypes } from "./field-types.ts";

const known = new WeakMap<DescField, FieldType>();

/** The type of a field; for a list or a map, the type of its values. */
export function typeOf(field: DescField): FieldType {
  let type = known.get(field);
  if (type === undefined) {
    type = findType(field);
    known.set(field, type);
  }
  return type;
}

function findType(field: DescField): FieldType {
  if (field.enum !== undefined) return enumType(realValues(field, field.enum));
  if (field.message !== undefined) {
    const { typeName } = field.message;
    return [richTypes.timestamp, richTypes.json].find(({ proto }) => proto === typeName) ?? richTypes.object;
  }
  const { format } = getOption(field, fieldRules);
  if (format === Format.DATE) return richTypes.date;
  if (format === Format.DECIMAL) return richTypes.decimal;
  return scalarTypes[field.scalar];
}

/**
 * A spec's enum is declared as `message Side { enum Enum { SIDE_UNSPECIFIED = 0; … } }`. Its zero is
 * there so that an absent field does not read as the first value, and is no value itself.
 */
function realValues(field: DescField, { name, parent, values }: DescEnum): DescEnum["values"] {
  const fromSpec =
    name === "Enum" && parent?.parent === field.parent && values[0]?.name.endsWith("_UNSPECIFIED");
  return fromSpec ? values.slice(1) : values;
}
