import {
  create,
  type DescMessage,
  fromBinary,
  type Message,
  type Registry,
  toBinary,
} from "@bufbuild/protobuf";
import { binaryToJson } from "./json/write-json.ts";

/**
 * A response in protobuf's binary form, its fields in the order of their numbers. A handler that has its
 * records as bytes answers with one, and neither protocol builds a message from it.
 */
export class Encoded {
  readonly bytes: Uint8Array;
  /** The message's `cursor`, if it has one, which names it as an event. */
  readonly cursor: string | undefined;
  #json: Buffer | undefined;

  constructor(bytes: Uint8Array, cursor?: string) {
    this.bytes = bytes;
    this.cursor = cursor;
  }

  /** Whatever a handler answered with, as bytes. */
  static of(desc: DescMessage, result: object): Encoded {
    if (result instanceof Encoded) return result;
    const message: Message & { cursor?: string } = create(desc, result as Message);
    return new Encoded(toBinary(desc, message), message.cursor);
  }

  /** It is made once, however many streams it is sent on. */
  json(desc: DescMessage, registry: Registry): Buffer {
    this.#json ??= binaryToJson(desc, this.bytes, registry);
    return this.#json;
  }
}

/** A handler's answer as an interceptor expects it: a message, or a stream of them. */
export function decoded(desc: DescMessage, result: object): object {
  if (result instanceof Encoded)
    return fromBinary(desc, result.bytes, { recursionLimit: Number.POSITIVE_INFINITY });
  return Symbol.asyncIterator in result ? decodeEach(desc, result as AsyncIterable<object>) : result;
}

async function* decodeEach(desc: DescMessage, results: AsyncIterable<object>): AsyncIterable<object> {
  for await (const result of results) yield decoded(desc, result);
}
