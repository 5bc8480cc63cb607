/**
 * A team's own message may have maps, oneofs and recursion, which a store has no columns for. So it is
 * stored whole, in protobuf's binary form, inside an envelope that every store can hold. The envelope
 * repeats its simple top-level fields under their own numbers, for filters, orders and the SQL view.
 */
import {
  create,
  type DescField,
  type DescMessage,
  fromBinary,
  setExtension,
  toBinary,
} from "@bufbuild/protobuf";
import { isReflectMessage, reflect } from "@bufbuild/protobuf/reflect";
import {
  FeatureSet_FieldPresence,
  FieldOptionsSchema,
  FieldDescriptorProto_Label as Label,
  TimestampSchema,
  FieldDescriptorProto_Type as Type,
} from "@bufbuild/protobuf/wkt";
import { FieldRulesSchema, field as fieldRules } from "../../gen/diecast/options_pb.ts";
import { maxRecordBytes } from "../../schema/limits.ts";
import type { Field, Fields, Model } from "../../schema/model.ts";
import { ServiceError, Violations } from "../../schema/service-error.ts";
import { type FieldInit, modelNamed } from "./model-named.ts";

/** The layout of an envelope. See docs/repositories.md. */
const formatVersion = 1;
/** Far below any store's limit on columns. Fields with higher numbers are still stored. */
const maxColumns = 200;

export interface Envelope {
  readonly model: Model;
  readonly parent: Field;
  /** The repeated fields, each with the message's own. */
  readonly columns: ReadonlyMap<Field, DescField>;
  /** Throws if the message is one that some store could not hold. */
  seal(message: Fields, id: string, parent: string): Fields;
  open(record: Fields): Fields;
}

export function envelopeOf(schema: DescMessage, name: string): Envelope {
  const repeated = schema.fields
    .filter(isSimple)
    .sort((a, b) => a.number - b.number)
    .slice(0, maxColumns);
  const model = modelNamed(schema.typeName, name, {
    field: [
      { name: "id", number: 1, type: Type.STRING },
      { name: "parent", number: 2, type: Type.STRING, options: indexed() },
      { name: "format", number: 3, type: Type.INT32 },
      { name: "encoded", number: 4, type: Type.BYTES },
      { name: "fields", number: 5, type: Type.MESSAGE, typeName: `.${schema.typeName}.Fields` },
    ],
    nestedType: [{ name: "Fields", field: repeated.map(columnOf) }],
  });
  const [, parent, , , holder] = model.fields as [Field, Field, Field, Field, Field];
  const columns = new Map(holder.fields.map((column, index) => [column, repeated[index] as DescField]));

  function seal(message: Fields, id: string, parentName: string): Fields {
    const encoded = encode(schema, message);
    const fields = create(holder.desc.message as DescMessage) as Fields;
    const violations = new Violations();
    for (const [column, field] of columns) {
      const values = valuesOf(message, field);
      const problem = values.map(column.check).find(Boolean);
      if (problem !== undefined) violations.add(field.name, problem);
      if (values.length > 0) fields[column.desc.localName] = column.isList ? values : values[0];
    }
    violations.throwIfAny();
    return create(model.desc, { id, parent: parentName, format: formatVersion, encoded, fields }) as Fields;
  }

  function open({ format, encoded }: Fields): Fields {
    if (format !== formatVersion)
      throw new Error(`A newer runtime stored this ${schema.name}, in format ${format}.`);
    return fromBinary(schema, new Uint8Array(encoded as Uint8Array)) as Fields;
  }

  return { model, parent, columns, seal, open };
}

function encode(schema: DescMessage, message: Fields): Uint8Array {
  let problem: string;
  try {
    const encoded = toBinary(schema, message);
    if (encoded.length <= maxRecordBytes) return encoded;
    problem = `it is ${encoded.length} bytes, over the limit of 4 MiB`;
  } catch (error) {
    // Such as a proto2 field that is required, and missing.
    problem = (error as Error).message;
  }
  throw new ServiceError("INVALID_ARGUMENT", `The ${schema.name} cannot be stored: ${problem}.`);
}

function indexed(): FieldInit["options"] {
  const options = create(FieldOptionsSchema);
  setExtension(options, fieldRules, create(FieldRulesSchema, { index: true }));
  return options;
}

function isSimple({ fieldKind, message, scalar }: DescField): boolean {
  const isBytes = scalar === (Type.BYTES as number);
  return (
    fieldKind !== "map" &&
    !isBytes &&
    (message === undefined || message.typeName === TimestampSchema.typeName)
  );
}

/** An enum is repeated as its name, so that a new value changes no column. */
function columnOf({ name, jsonName, number, fieldKind, message, scalar }: DescField): FieldInit {
  return {
    name,
    jsonName,
    number,
    label: fieldKind === "list" ? Label.REPEATED : Label.OPTIONAL,
    ...(message
      ? { type: Type.MESSAGE, typeName: `.${message.typeName}` }
      : { type: (scalar as number | undefined) ?? Type.STRING }),
  };
}

/** What a field's column holds: nothing if the field is absent, and else its value or its items. */
export function valuesOf(message: Fields, field: DescField): unknown[] {
  const view = reflect(field.parent, message, false);
  const isAbsent = !view.isSet(field) && (field.message !== undefined || hasPresence(field));
  const values = field.fieldKind === "list" ? [...view.get(field)] : isAbsent ? [] : [view.get(field)];
  return values.map((value) => {
    if (field.enum !== undefined) return field.enum.value[value as number]?.name ?? String(value);
    return isReflectMessage(value) ? value.message : value;
  });
}

function hasPresence({ presence }: DescField): boolean {
  return presence !== FeatureSet_FieldPresence.IMPLICIT;
}
