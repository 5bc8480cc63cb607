// Single values, from protobuf's binary form to ProtoJSON.
import { type DescEnum, ScalarType } from "@bufbuild/protobuf";
import { BinaryReader } from "@bufbuild/protobuf/wire";
import type { JsonOutput } from "./json-output.ts";

export class Input extends BinaryReader {
  readonly source: Buffer;

  constructor(bytes: Uint8Array) {
    super(bytes);
    this.source = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  }

  /** Reads the length of the value that follows, and returns where that value ends. */
  end(): number {
    const length = this.uint32();
    return this.pos + length;
  }
}

/** Reads the value that `input` stands at, and writes it. */
export type ValueWriter = (input: Input, output: JsonOutput) => void;

export const scalarWriters: Record<ScalarType, ValueWriter> = {
  [ScalarType.STRING](input, output): void {
    const end = input.end();
    output.string(input.source, input.pos, end);
    input.pos = end;
  },
  [ScalarType.BYTES](input, output): void {
    const end = input.end();
    output.text(`"${input.source.toString("base64", input.pos, end)}"`);
    input.pos = end;
  },
  [ScalarType.BOOL]: (input, output) => output.ascii(input.bool() ? "true" : "false"),
  [ScalarType.FLOAT]: (input, output) => output.ascii(realJson(shortestFloat(input.float()))),
  [ScalarType.DOUBLE]: (input, output) => output.ascii(realJson(input.double())),
  [ScalarType.INT32]: (input, output) => output.ascii(`${input.int32()}`),
  [ScalarType.UINT32]: (input, output) => output.ascii(`${input.uint32()}`),
  [ScalarType.SINT32]: (input, output) => output.ascii(`${input.sint32()}`),
  [ScalarType.FIXED32]: (input, output) => output.ascii(`${input.fixed32()}`),
  [ScalarType.SFIXED32]: (input, output) => output.ascii(`${input.sfixed32()}`),
  [ScalarType.INT64]: (input, output) => output.ascii(`"${input.int64()}"`),
  [ScalarType.UINT64]: (input, output) => output.ascii(`"${input.uint64()}"`),
  [ScalarType.SINT64]: (input, output) => output.ascii(`"${input.sint64()}"`),
  [ScalarType.FIXED64]: (input, output) => output.ascii(`"${input.fixed64()}"`),
  [ScalarType.SFIXED64]: (input, output) => output.ascii(`"${input.sfixed64()}"`),
};

export function enumWriter({ values }: DescEnum): ValueWriter {
  const names = new Map(values.map(({ number, name }) => [number, `"${name}"`]));
  return (input, output) => {
    const number = input.int32();
    output.ascii(names.get(number) ?? `${number}`);
  };
}

function realJson(value: number): string {
  return Number.isFinite(value) ? `${value}` : `"${value}"`;
}

/** The number with the fewest digits that rounds to the same 32-bit float. */
function shortestFloat(float: number): number {
  for (let digits = 1; digits <= 9; digits++) {
    const candidate = Number(float.toPrecision(digits));
    if (Math.fround(candidate) === float) return candidate;
  }
  return float;
}

const secondsInDay = 86_400;
const colon = 0x3a;
/** Times that are written together are mostly of one day, and a day is slow to work out. */
let lastDay = { number: 0, opening: Buffer.from('"1970-01-01T') };

/** In UTC, with 0, 3, 6 or 9 digits after the second, as ProtoJSON asks. */
export function writeTimestamp(input: Input, output: JsonOutput): void {
  let [seconds, nanos] = [0, 0];
  for (const end = input.end(); input.pos < end; ) {
    const tag = input.uint32();
    if (tag >>> 3 === 1) seconds = Number(input.int64());
    else if (tag >>> 3 === 2) nanos = input.int32();
    else input.skip(tag & 7, tag >>> 3);
  }

  const day = Math.floor(seconds / secondsInDay);
  if (day !== lastDay.number) {
    lastDay = {
      number: day,
      opening: Buffer.from(`"${new Date(seconds * 1000).toISOString().slice(0, 11)}`),
    };
  }
  const second = seconds - day * secondsInDay;
  output.bytes(lastDay.opening);
  output.digits((second / 3600) | 0, 2);
  output.char(colon);
  output.digits(((second / 60) | 0) % 60, 2);
  output.char(colon);
  output.digits(second % 60, 2);
  if (nanos !== 0) {
    output.ascii(".");
    if (nanos % 1e6 === 0) output.digits(nanos / 1e6, 3);
    else if (nanos % 1e3 === 0) output.digits(nanos / 1e3, 6);
    else output.digits(nanos, 9);
  }
  output.ascii('Z"');
}
