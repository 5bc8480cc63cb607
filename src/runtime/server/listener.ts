import { InputError } from "../../input/input-error.ts";
import type { ApiOptions } from "../api/call.ts";

export interface ListenOptions extends ApiOptions {
  readonly host: string;
  readonly port: number;
  isReady(): Promise<boolean>;
}

/** A server that is accepting connections. */
export interface Listener {
  /** `host:port`, with the port that it really got. */
  readonly address: string;
  /** Accepts no more, and resolves when the calls under way have ended. */
  drain(): Promise<void>;
  /** Cuts off whatever is left. */
  destroy(): void;
}

export function formatAddress(host: string, port: number): string {
  return host.includes(":") ? `[${host}]:${port}` : `${host}:${port}`;
}

export function cannotListen(address: string, flag: string, cause: Error): InputError {
  const reason = cause.message.includes("EADDRINUSE") ? "the port is in use" : cause.message;
  return new InputError(`Cannot listen on ${address}: ${reason}. Choose another port with --${flag}.`, {
    cause,
  });
}
