import type { Http2Stream } from "node:http2";
import type { ServerInterceptingCallInterface } from "@grpc/grpc-js";
import type { ApiOptions, Call } from "../call.ts";
import { smallMessageBytes, stalledMs } from "../capacity.ts";

/** A message starts with a byte that says whether it is compressed, and four for its length. */
const prefixBytes = 5;
/** The most that deflate can shrink anything. */
const bestCompression = 1032;

interface Metering extends Pick<ApiOptions, "limits" | "capacity"> {
  readonly call: Call;
  readonly streamsIn: boolean;
  refuse(error: unknown): void;
}

/** grpc-js does not declare this member. The tests of large requests fail if it goes. */
function streamOf(wire: ServerInterceptingCallInterface): Http2Stream {
  return (wire as unknown as { stream: Http2Stream }).stream;
}

export function cutIfStalled(wire: ServerInterceptingCallInterface): void {
  const stream = streamOf(wire);
  stream.setTimeout(stalledMs, () => stream.destroy());
}

/**
 * Makes each large message take its room before it is buffered. grpc-js tells of a message only when it
 * has all of it, so this reads along. It returns what to call when grpc-js has a message.
 */
export function meterMessages(wire: ServerInterceptingCallInterface, metering: Metering): () => void {
  const { call, streamsIn, limits, capacity, refuse } = metering;
  const stream = streamOf(wire);
  const prefix: number[] = [];
  let remaining = 0;
  let held = 0;

  function reserve(bytes: number, canWait: boolean): void {
    if (canWait) {
      stream.pause().once("end", () => stream.setTimeout(0));
      cutIfStalled(wire);
      call.reserve("requestBytes", bytes).then(() => stream.resume(), refuse);
      return;
    }
    giveBack();
    try {
      capacity.requestBytes.take(bytes);
      held = bytes;
      if (streamsIn) cutIfStalled(wire);
    } catch (error) {
      refuse(error);
    }
  }

  function giveBack(): void {
    capacity.requestBytes.give(held);
    held = 0;
  }

  call.onEnd(giveBack);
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
      if (bytes > smallMessageBytes) reserve(bytes, !streamsIn && !isHereAlready);
    }
    remaining -= chunk.length - at;
  });
  // A stream may stay open for long, so it has its room only until the message is whole.
  return (): void => {
    if (!streamsIn || held === 0 || remaining > 0) return;
    stream.setTimeout(0);
    giveBack();
  };
}
