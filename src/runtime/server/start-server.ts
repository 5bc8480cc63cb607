import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import type { Logger } from "pino";
import type { Service } from "../api/service.ts";
import { checkSettings } from "./check-settings.ts";
import { listenGrpc } from "./listen-grpc.ts";
import { listenHttp } from "./listen-http.ts";
import type { Listener } from "./listener.ts";
import type { Settings } from "./settings.ts";

/** How long a stop waits for the calls under way. */
const gracePeriodMs = 10_000;

export interface ServerOptions {
  readonly settings: Settings;
  readonly logger: Logger;
  /** Rejects while the services cannot do their work. */
  ping?(): Promise<void>;
}

export interface RunningServer {
  /** Such as `http://127.0.0.1:8080`. */
  readonly httpUrl: string;
  /** Such as `127.0.0.1:7000`. */
  readonly rpcAddress: string;
  /** Lets the calls under way finish, then closes everything. */
  stop(): Promise<void>;
}

/** Serves any services over gRPC and REST. */
export async function startServer(
  services: readonly Service[],
  { settings, logger, ping }: ServerOptions,
): Promise<RunningServer> {
  checkSettings(settings);
  const stopping = new AbortController();
  setMaxListeners(0, stopping.signal);
  async function isReady(): Promise<boolean> {
    try {
      await ping?.();
      return !stopping.signal.aborted;
    } catch {
      return false;
    }
  }

  const options = { host: settings.host, limits: settings, logger, isReady, stopping: stopping.signal };
  const http = await listenHttp(services, { ...options, port: settings.httpPort });
  const grpc = await listenGrpc(services, { ...options, port: settings.rpcPort }).catch(
    async (error: unknown) => {
      await close([http]);
      throw error;
    },
  );

  return {
    httpUrl: `http://${http.address}`,
    rpcAddress: grpc.address,
    async stop(): Promise<void> {
      stopping.abort();
      await close([http, grpc]);
    },
  };
}

async function close(listeners: readonly Listener[]): Promise<void> {
  const drained = Promise.all(listeners.map((listener) => listener.drain()));
  await Promise.race([drained, sleep(gracePeriodMs, undefined, { ref: false })]);
  for (const listener of listeners) listener.destroy();
}
