import { type DescMessage, fromJsonString, type MessageShape } from "@bufbuild/protobuf";
import { errorFromBody, ServiceError } from "./service-error.js";

export interface ClientOptions {
  /** Sent as a bearer token. A function is asked before each request, so it can renew one. */
  token?: string | (() => string | Promise<string>) | undefined;
  /** Who the audit trail names for a write. A token's owner takes its place. */
  username?: string | undefined;
  /** How long to wait for each answer. By default 30 seconds. */
  timeoutMs?: number | undefined;
  /** In place of the global one: for tracing, a proxy or a client certificate. */
  fetch?: typeof fetch | undefined;
}

export interface CallOptions {
  signal?: AbortSignal | undefined;
}

export interface HttpRequest extends CallOptions {
  method: string;
  /** What follows the collection's URL. */
  path?: string;
  query?: Record<string, string | number | boolean | undefined>;
  body?: object;
}

/** The HTTP side of a client. It needs only `fetch`, so it runs in browsers too. */
export class Transport {
  readonly #url: string;
  readonly #options: ClientOptions;

  constructor(address: string, collection: string, options: ClientOptions) {
    const isLocal = /^(localhost|127(\.\d+){3}|\[::1\])(:\d+)?\/?$/.test(address);
    const base = /^(https?:\/)?\//.test(address) ? address : `${isLocal ? "http" : "https"}://${address}`;
    this.#url = base.replace(/\/+$/, "") + collection;
    this.#options = options;
  }

  async call<Desc extends DescMessage>(response: Desc, request: HttpRequest): Promise<MessageShape<Desc>> {
    return parse(response, await this.send(request, (answer) => answer.text()));
  }

  /** Sends a request. The timeout runs until `read` has taken what it needs of a successful answer. */
  async send<T>(request: HttpRequest, read: (answer: Response) => Promise<T>): Promise<T> {
    const { method, path = "", query = {}, body, signal } = request;
    const { token, timeoutMs = 30_000, fetch: send = fetch } = this.#options;
    const bearer = typeof token === "function" ? await token() : token;
    const headers = new Headers(body && { "content-type": "application/json" });
    if (bearer) headers.set("authorization", `Bearer ${bearer}`);
    const search = Object.entries(query)
      .flatMap(([key, value]) => (value ? [`${key}=${encodeURIComponent(value)}`] : []))
      .join("&");

    const deadline = new AbortController();
    const timer = setTimeout(() => deadline.abort(), timeoutMs);
    try {
      const answer = await send(this.#url + path + (search && `?${search}`), {
        method,
        headers,
        body: body && JSON.stringify(body),
        signal: AbortSignal.any(signal ? [signal, deadline.signal] : [deadline.signal]),
      });
      if (answer.ok) return await read(answer);
      throw errorFromBody(await answer.text(), answer.status);
    } catch (cause) {
      signal?.throwIfAborted();
      if (deadline.signal.aborted)
        throw new ServiceError("DEADLINE_EXCEEDED", `No answer came within ${timeoutMs} ms.`);
      if (cause instanceof ServiceError) throw cause;
      throw new ServiceError("UNAVAILABLE", `Cannot reach ${this.#url}.`, { cause });
    } finally {
      clearTimeout(timer);
    }
  }
}

/** A newer server may send fields that this library does not know. */
export function parse<Desc extends DescMessage>(schema: Desc, json: string): MessageShape<Desc> {
  return fromJsonString(schema, json, { ignoreUnknownFields: true });
}

/** An empty id would make a request for one record a request for all of them. */
export function requireId(id: string): string {
  if (!id) throw new ServiceError("INVALID_ARGUMENT", "The id is empty.");
  return id;
}

export function idPath(id: string): string {
  if (id === "." || id === "..") throw new ServiceError("INVALID_ARGUMENT", `A URL cannot hold the id "${id}".`);
  return `/${encodeURIComponent(requireId(id))}`;
}
