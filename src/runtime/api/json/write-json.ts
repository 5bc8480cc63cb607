import {
  type DescField,
  type DescMessage,
  fromBinary,
  type Message,
  type Registry,
  toBinary,
  toJsonString,
} from "@bufbuild/protobuf";
import { WireType } from "@bufbuild/protobuf/wire";
import { FeatureSet_FieldPresence as Presence } from "@bufbuild/protobuf/wkt";
import { JsonOutput, Literal } from "./json-output.ts";
import { enumWriter, Input, scalarWriters, writeTimestamp } from "./write-value.ts";

type Writer = (input: Input, output: JsonOutput, registry?: Registry) => void;
/** Writes the message that lies between `input`'s position and `end`. */
type MessageWriter = (input: Input, end: number, output: JsonOutput, registry?: Registry) => void;

interface Member {
  readonly number: number;
  /** With a comma before it. */
  readonly label: Literal;
  readonly isList: boolean;
  /** Whether one tag can carry several values. */
  readonly isPackable: boolean;
  /** What stands for it when the bytes do not have it, unless it is then left out. */
  readonly whenMissing: Literal | undefined;
  readonly write: Writer;
}

const writers = new WeakMap<DescMessage, MessageWriter>();
const shared = new JsonOutput();
const [comma, openBrace, closeBrace, openBracket, closeBracket] = [0x2c, 0x7b, 0x7d, 0x5b, 0x5d];

/**
 * A message's bytes as ProtoJSON, with the proto's own field names, and with empty lists and plain zero
 * values written out. The fields must be in the order of their numbers, as protobuf-es writes them.
 *
 * The kinds of message that a spec makes go from bytes to bytes, and no object is built only to be printed;
 * any other goes through protobuf-es. The two agree, except that here a `float` is written as it was meant
 * (0.1), and not as the double that holds it (0.10000000149011612).
 */
export function binaryToJson(desc: DescMessage, bytes: Uint8Array, registry?: Registry): Buffer {
  shared.expect(bytes.length);
  try {
    messageWriter(desc)(new Input(bytes), bytes.length, shared, registry);
  } catch (error) {
    shared.take();
    throw error;
  }
  return shared.take();
}

/** The same for a message, as text. */
export function writeJson(desc: DescMessage, message: Message, registry?: Registry): string {
  return binaryToJson(desc, toBinary(desc, message), registry).toString();
}

function messageWriter(desc: DescMessage): MessageWriter {
  const known = writers.get(desc);
  if (known !== undefined) return known;
  const members: Member[] = [];
  const writer = isPlain(desc) ? plainWriter(members) : libraryWriter(desc);
  // Known before its fields are, so that a recursive message finds it.
  writers.set(desc, writer);
  if (isPlain(desc)) members.push(...desc.fields.map(memberOf));
  return writer;
}

/** Whether a message has no map, no oneof and none of the types with a JSON form of their own, but for two. */
function isPlain({ file, typeName, oneofs, fields }: DescMessage): boolean {
  const isSpecial = (name = ""): boolean => name.startsWith("google.protobuf.");
  const isPlainField = ({ fieldKind, message, enum: values }: DescField): boolean =>
    fieldKind !== "map" &&
    !isSpecial(values?.typeName) &&
    (!isSpecial(message?.typeName) || message?.name === "Timestamp" || message?.name === "Value");
  return (
    file.proto.syntax === "proto3" &&
    !isSpecial(typeName) &&
    oneofs.length === 0 &&
    fields.every(isPlainField)
  );
}

function libraryWriter(desc: DescMessage): MessageWriter {
  return (input, end, output, registry) => {
    const message = fromBinary(desc, input.source.subarray(input.pos, end), {
      recursionLimit: Number.POSITIVE_INFINITY,
    });
    output.text(toJsonString(desc, message, { useProtoFieldName: true, alwaysEmitImplicit: true, registry }));
    input.pos = end;
  };
}

/** Writes the members in the order of their declaration, which is mostly that of the bytes. */
function plainWriter(members: readonly Member[]): MessageWriter {
  return (input, end, output, registry) => {
    const [start, opening] = [input.pos, output.length];
    let previous = 0;
    for (const member of members) {
      if (member.number < previous) input.pos = start;
      previous = member.number;
      const tag = seek(input, end, member.number);
      if (tag === 0 && member.whenMissing === undefined) continue;
      output.literal(member.label);
      if (tag === 0) output.literal(member.whenMissing as Literal);
      else if (member.isList) writeList(member, tag, input, end, output, registry);
      else member.write(input, output, registry);
    }
    if (output.length === opening) output.char(openBrace);
    else output.replaceAt(opening, openBrace);
    output.char(closeBrace);
    input.pos = end;
  };
}

/** Moves on to the value of field `number` and returns its tag, or returns 0 if the message lacks it. */
function seek(input: Input, end: number, number: number): number {
  while (input.pos < end) {
    const { pos } = input;
    const tag = input.small();
    if (tag >>> 3 === number) return tag;
    if (tag >>> 3 > number) {
      input.pos = pos;
      break;
    }
    input.skip(tag & 7, tag >>> 3);
  }
  return 0;
}

function writeList(
  member: Member,
  first: number,
  input: Input,
  end: number,
  output: JsonOutput,
  registry?: Registry,
): void {
  let separator = openBracket;
  for (let tag = first; tag !== 0; tag = seek(input, end, member.number)) {
    const packEnd = member.isPackable && (tag & 7) === WireType.LengthDelimited ? input.end() : 0;
    do {
      output.char(separator);
      separator = comma;
      member.write(input, output, registry);
    } while (input.pos < packEnd);
  }
  output.char(closeBracket);
}

function memberOf(field: DescField): Member {
  const write = valueWriter(field);
  const isList = field.fieldKind === "list";
  const isImplicit = field.presence === Presence.IMPLICIT;
  return {
    number: field.number,
    label: new Literal(`,"${field.name}":`),
    isList,
    isPackable: isList && field.packed,
    whenMissing: isList ? new Literal("[]") : isImplicit ? zeroValue(write) : undefined,
    write,
  };
}

/** Every scalar reads bytes of zero as its zero. */
function zeroValue(write: Writer): Literal {
  write(new Input(new Uint8Array(8)), shared);
  return new Literal(shared.take());
}

function valueWriter(field: DescField): Writer {
  if (field.enum !== undefined) return enumWriter(field.enum);
  if (field.message === undefined) return scalarWriters[field.scalar];
  if (field.message.typeName === "google.protobuf.Timestamp") return writeTimestamp;
  const write = messageWriter(field.message);
  return (input, output, registry) => write(input, input.end(), output, registry);
}
