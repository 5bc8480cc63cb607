import type { Readable } from "node:stream";
import type { ServerInterceptingCallInterface } from "@grpc/grpc-js";
import type { ApiOptions, Call } from "../call.ts";
import { smallMessageBytes } from "../capacity.ts";

/** A message starts with a byte that says whether it is compressed, and four for its length. */
const prefixBytes = 5;
/** The most that deflate can shrink anything. */
const bestCompression = 1032;

interface Metering extends Pick<ApiOptions, "limits" | "capacity"> {
  readonly call: Call;
  readonly streamsIn: boolean;
  refuse(error: unknown): void;
}

/**
 * Makes each large message take its room before it is buffered. grpc-js tells of a message only when it
 * has all of it, so this reads along on the HTTP/2 stream, which grpc-js does not declare.
 */
export function meterMessages(wire: ServerInterceptingCallInterface, metering: Metering): void {
  const { call, streamsIn, limits, capacity, refuse } = metering;
  const { stream } = wire as unknown as { stream: Readable };
  const prefix: number[] = [];
  let remaining = 0;
  let held = 0;

  function reserve(bytes: number, canWait: boolean): void {
    if (canWait) {
      stream.pause();
      call.reserve("requestBytes", bytes).then(() => stream.resume(), refuse);
      return;
    }
    // In a stream, each message takes the place of the one before it.
    capacity.requestBytes.give(held);
    held = 0;
    if (bytes <= smallMessageBytes) return;
    try {
      capacity.requestBytes.take(bytes);
      held = bytes;
    } catch (error) {
      refuse(error);
    }
  }

  call.onEnd(() => capacity.requestBytes.give(held));
  stream.prependListener("data", (chunk: Buffer) => {
    let at = 0;
    while (at + remaining < chunk.length && !call.hasEnded) {
      at += remaining;
      remaining = 0;
      prefix.push(chunk.readUInt8(at++));
      if (prefix.length < prefixBytes) continue;
      const [isCompressed, ...length] = prefix.splice(0);
      remaining = length.reduce((sum, byte) => sum * 256 + byte);
      // grpc-js refuses that one by itself.
      if (remaining > limits.maxRequestBytes) continue;
      const bytes = Math.min(isCompressed ? remaining * bestCompression : remaining, limits.maxRequestBytes);
      const isHereAlready = at + remaining <= chunk.length;
      if (bytes > smallMessageBytes || held > 0) reserve(bytes, !streamsIn && !isHereAlready);
    }
    remaining -= chunk.length - at;
  });
}
