import type { Server } from "node:http";
import { InputError } from "../../input/input-error.ts";
import type { Tls } from "./access/tls.ts";

export interface ListenOptions {
  readonly host: string;
  readonly port: number;
  readonly tls: Tls | undefined;
}

/** A server that is accepting connections. */
export interface Listener {
  /** The port that it really got. */
  readonly port: number;
  /** Accepts no more, and resolves when the calls under way have ended. */
  drain(): Promise<void>;
  /** Cuts off whatever is left. */
  destroy(): void;
}

/** Accepts no more, and resolves when the requests under way have their answers. */
export async function drainHttp(server: Server): Promise<void> {
  // A kept-alive connection that is busy now would stay open after its answer.
  const sweep = setInterval(() => server.closeIdleConnections(), 20);
  await new Promise((resolve) => server.close(resolve));
  clearInterval(sweep);
}

export function formatAddress(host: string, port: number): string {
  return host.includes(":") ? `[${host}]:${port}` : `${host}:${port}`;
}

export function cannotListen({ host, port }: ListenOptions, flag: string, cause: Error): InputError {
  const anotherPort = `Choose another port with --${flag}.`;
  let problem = `${cause.message}. Check --host and --${flag}.`;
  if (cause.message.includes("EADDRINUSE")) problem = `the port is in use. ${anotherPort}`;
  if (cause.message.includes("EACCES")) problem = `permission denied. ${anotherPort}`;
  return new InputError(`Cannot listen on ${formatAddress(host, port)}: ${problem}`, { cause });
}
