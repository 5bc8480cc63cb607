import { create, type DescService, fromBinary, fromJson, toBinary, toJson } from "@bufbuild/protobuf";
import { Client, credentials, Metadata, type ServiceError } from "@grpc/grpc-js";
import { afterAll } from "vitest";
import { BadRequestSchema } from "../../src/runtime/gen/google/rpc/error_details_pb.ts";
import { StatusSchema } from "../../src/runtime/gen/google/rpc/status_pb.ts";

const open: Client[] = [];
afterAll(() => {
  for (const client of open.splice(0)) client.close();
});

/** A grpc-js client for a service's descriptor. Methods go by their local names. */
export function grpcClient(address: string, service: DescService, headers: Record<string, string> = {}) {
  const client = new Client(address, credentials.createInsecure(), {
    "grpc.max_receive_message_length": -1,
    "grpc.enable_http_proxy": 0,
  });
  open.push(client);
  const metadata = new Metadata();
  for (const [name, value] of Object.entries(headers)) metadata.set(name, value);

  function wire(name: string) {
    const { input, output, name: fullName } = service.method[name];
    const encode = (request) =>
      Buffer.from(request instanceof Uint8Array ? request : toBinary(input, create(input, request)));
    return [`/${service.typeName}/${fullName}`, encode, (bytes) => fromBinary(output, bytes)] as const;
  }

  /** Takes a message, its fields or its bytes, and gives a message. */
  const call = (name: string, request: object) =>
    new Promise((resolve, reject) => {
      client.makeUnaryRequest(...wire(name), request, metadata, (error, response) =>
        error ? reject(error) : resolve(response),
      );
    });

  return {
    call,
    /** Takes and gives ProtoJSON. */
    async json(name: string, request) {
      const { input, output } = service.method[name];
      return toJson(output, await call(name, fromJson(input, request)), { useProtoFieldName: true });
    },
    stream: (name: string, request: object) =>
      client.makeServerStreamRequest(...wire(name), request, metadata),
  };
}

/** The violations in a gRPC error's details. */
export function violationsOf(error: ServiceError) {
  const [bytes] = error.metadata.get("grpc-status-details-bin");
  const [detail] = bytes ? fromBinary(StatusSchema, bytes as Buffer).details : [];
  return detail ? fromBinary(BadRequestSchema, detail.value).fieldViolations : [];
}
