import { once } from "node:events";
import { create, type DescMethod, type Message, toBinary } from "@bufbuild/protobuf";
import {
  Metadata,
  type Server,
  type ServerDuplexStream,
  type ServerUnaryCall,
  type sendUnaryData,
  type UntypedHandleCall,
} from "@grpc/grpc-js";
import { type ApiOptions, Call, operationOf } from "../call.ts";
import { handlerOf, type Service } from "../service.ts";
import { Stream } from "../stream.ts";
import { decodeRequest } from "./decode-request.ts";
import { toGrpcStatus } from "./status.ts";

/** What grpc-js hands a handler. Which half is real depends on the method's kind. */
type GrpcCall = ServerUnaryCall<Buffer, Uint8Array> & ServerDuplexStream<Buffer, Uint8Array>;
type GrpcHandler = (grpcCall: GrpcCall, reply: sendUnaryData<Uint8Array>) => Promise<void>;

const kinds = {
  unary: "unary",
  client_streaming: "clientStream",
  server_streaming: "serverStream",
  bidi_streaming: "bidi",
} as const;

export function addService(server: Server, service: Service, options: ApiOptions): void {
  // Bytes pass through grpc-js untouched, because it reports any failure to decode as INTERNAL.
  const asBuffer = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  for (const method of service.desc.methods) {
    const path = `/${service.desc.typeName}/${method.name}`;
    const handler = adapt(service, method, options) as unknown as UntypedHandleCall;
    server.register(path, handler, asBuffer, asBuffer, kinds[method.methodKind]);
  }
}

function adapt(service: Service, method: DescMethod, { limits, logger, stopping }: ApiOptions): GrpcHandler {
  const handler = handlerOf(service, method);
  const operation = operationOf(method);
  const streamsIn = method.proto.clientStreaming;
  const streamsOut = method.proto.serverStreaming;
  const decode = (bytes: Buffer): Message => decodeRequest(method.input, bytes, limits);
  const encode = (result: object): Uint8Array =>
    toBinary(method.output, create(method.output, result as Message));

  async function* decodeAll(grpcCall: GrpcCall): AsyncIterable<Message> {
    // Left alone, the iterator would destroy the stream at its end, before the answers are out.
    for await (const bytes of grpcCall.iterator({ destroyOnReturn: false })) yield decode(bytes);
  }

  return async (grpcCall, reply) => {
    const call = new Call("grpc", operation, logger);
    call.identify(grpcCall.metadata.get("x-request-id")[0] as string | undefined);
    const stream = streamsIn || streamsOut ? new Stream(stopping) : undefined;
    if (stream !== undefined) grpcCall.on("cancelled", () => stream.end());
    try {
      const request = streamsIn ? decodeAll(grpcCall) : decode(grpcCall.request);
      if (!streamsIn) call.identify(request as Message);
      const context = { requestId: call.requestId, signal: stream?.signal, responseHeaders: stream && {} };
      const pending = Promise.resolve<object>(handler(request as never, context));
      const result = await (stream?.unlessEnded(pending) ?? pending);
      if (stream === undefined || !streamsOut) {
        reply(null, encode(result));
      } else {
        grpcCall.sendMetadata(Metadata.fromHttp2Headers(context.responseHeaders ?? {}));
        await stream.unlessEnded(writeAll(grpcCall, result as AsyncIterable<object>, encode, stream.signal));
      }
      call.succeed();
    } catch (cause) {
      const status = toGrpcStatus(call.fail(cause));
      if (streamsOut) grpcCall.emit("error", status);
      else reply(status);
    } finally {
      stream?.end();
    }
  };
}

async function writeAll(
  grpcCall: GrpcCall,
  results: AsyncIterable<object>,
  encode: (result: object) => Uint8Array,
  signal: AbortSignal,
): Promise<void> {
  for await (const result of results) {
    signal.throwIfAborted();
    if (!grpcCall.write(encode(result))) await once(grpcCall, "drain", { signal });
  }
  signal.throwIfAborted();
  grpcCall.end();
}
