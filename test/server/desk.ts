import { request as httpRequest } from "node:http";
import { request as httpsRequest } from "node:https";
import { text } from "node:stream/consumers";
import { create, fromBinary, toBinary } from "@bufbuild/protobuf";
import { Client, credentials, Metadata } from "@grpc/grpc-js";
import { compileProtos } from "../../src/proto/compile.ts";

const proto = `syntax = "proto3";
package office;
import "google/api/annotations.proto";
message Note { string text = 1; map<string, Note> more = 2; repeated int32 numbers = 3; }
service DeskService {
  rpc Look(Note) returns (Note) { option (google.api.http) = { get: "/desk" }; }
  rpc Put(Note) returns (Note) { option (google.api.http) = { post: "/desk" body: "*" }; }
  rpc Follow(Note) returns (stream Note) { option (google.api.http) = { get: "/desk:follow" }; }
  rpc Gather(stream Note) returns (Note);
  rpc Chat(stream Note) returns (stream Note);
}
service ShelfService {
  rpc Look(Note) returns (Note) { option (google.api.http) = { get: "/shelf" }; }
}
service RivalService {
  rpc Look(Note) returns (Note) { option (google.api.http) = { get: "/desk" }; }
}`;

const registry = await compileProtos(new Map([["office.proto", proto]]));

/** A service that no spec made, with a method of each kind. */
export const desk = {
  desc: registry.getService("office.DeskService"),
  handlers: {
    look: async (note) => note,
    put: async (note) => note,
    async *follow(note) {
      yield note;
      await new Promise(() => {});
    },
    async gather(notes) {
      const texts = [];
      for await (const note of notes) texts.push(note.text);
      return { text: texts.join() };
    },
    chat: (notes) => notes,
  },
};
export const shelf = {
  desc: registry.getService("office.ShelfService"),
  handlers: { look: async () => ({}) },
};
export const rival = { desc: registry.getService("office.RivalService"), handlers: {} };

/** Calls a method of any kind, to its end or for an endless stream to its first answer or header. */
export function callGrpc(address: string, method, requests: object[] = [{}], options = {}) {
  const { headers = {}, security = credentials.createInsecure(), channel, deadline, endless } = options;
  const client = new Client(address, security, { "grpc.enable_http_proxy": 0, ...channel });
  const call = client.makeBidiStreamRequest(
    `/${method.parent.typeName}/${method.name}`,
    (sent) =>
      Buffer.isBuffer(sent) ? sent : Buffer.from(toBinary(method.input, create(method.input, sent))),
    (bytes) => fromBinary(method.output, bytes),
    Metadata.fromHttp2Headers(headers),
    { deadline },
  );
  for (const request of requests) call.write(request);
  const result = { code: 0, details: "", answers: [], headers: {} };
  return new Promise<typeof result>((resolve) => {
    call.on("metadata", (metadata) => {
      result.headers = metadata.getMap();
      if (endless) resolve({ ...result });
    });
    call.on("data", (answer) => result.answers.push(answer));
    call.on("error", ({ code, details }) => resolve({ ...result, code, details }));
    call.on("end", () => resolve(result)).end();
  }).finally(() => {
    call.cancel();
    client.close();
  });
}

/** Unlike fetch, this sends any Host and Sec- header, and takes TLS options. */
export function callHttp(url: string, { body, ...options } = {}) {
  return new Promise<{ status: number; headers: object; text: string }>((resolve, reject) => {
    const request = url.startsWith("https") ? httpsRequest : httpRequest;
    request(url, { agent: false, ...options }, async (response) =>
      resolve({ status: response.statusCode, headers: response.headers, text: await text(response) }),
    )
      .on("error", reject)
      .end(body);
  });
}
