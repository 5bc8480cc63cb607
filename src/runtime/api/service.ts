import {
  createRegistry,
  type DescFile,
  type DescMethod,
  type DescService,
  type JsonObject,
  type Message,
  type Registry,
} from "@bufbuild/protobuf";
import type { Json } from "../../input/parse-json.ts";
import { ServiceError, type Violations } from "../schema/service-error.ts";

export interface CallContext {
  /** The request's own id, or one that was made up for it. It is in every log line about the call. */
  readonly requestId: string;
  /** The request's body, if it came as JSON. Only there do `null` and `[]` differ from a missing key. */
  readonly json?: Json | undefined;
  /** For a streaming call: aborted when the caller leaves or the server stops. */
  readonly signal?: AbortSignal;
  /** For a streaming call: headers to send with the response, before its first message. */
  readonly responseHeaders?: Record<string, string>;
}

/**
 * Answers one method. It takes a message, or for a client stream an async iterable of them, and returns
 * the same. What it returns may be a plain object with the message's fields. A promise of a stream lets
 * it refuse the call, or set headers, before the response begins.
 */
export type Handler = (request: never, context: CallContext) => Promise<object> | AsyncIterable<object>;

/** What the API's description can say of a route beyond its descriptor. */
export interface RouteNotes {
  readonly summary?: string | undefined;
  /** Fields of the request that this route has no use for. */
  readonly unused?: readonly string[] | undefined;
  /** A request body. */
  readonly example?: JsonObject | undefined;
}

/** Any protobuf service with its handlers. It knows no transport: gRPC and REST are adapters around it. */
export interface Service {
  readonly desc: DescService;
  /** By each method's local name. A method without a handler answers UNIMPLEMENTED. */
  readonly handlers: Readonly<Record<string, Handler>>;
  /**
   * Called instead of the handler when parts of a request could not be read, to add what is wrong
   * with the rest. The caller then hears of every bad field at once.
   */
  checkRemainder?(method: DescMethod, request: Message, violations: Violations): void;
  describeRoute?(method: DescMethod, pathFields: readonly string[]): RouteNotes;
}

export function handlerOf({ handlers }: Service, method: DescMethod): Handler {
  const handler = Object.hasOwn(handlers, method.localName) ? handlers[method.localName] : undefined;
  return (
    handler ??
    ((): never => {
      throw new ServiceError("UNIMPLEMENTED", `${method.name} is not implemented.`);
    })
  );
}

/** `files` and all that they import, each after its imports. */
export function withImports(files: readonly DescFile[]): DescFile[] {
  const found = new Map<string, DescFile>();
  const visit = (file: DescFile): void => {
    if (found.has(file.proto.name)) return;
    file.dependencies.forEach(visit);
    found.set(file.proto.name, file);
  };
  files.forEach(visit);
  return [...found.values()];
}

/** Every type that these services can name. */
export function registryOf(services: readonly DescService[]): Registry {
  return createRegistry(...withImports(services.map(({ file }) => file)));
}
