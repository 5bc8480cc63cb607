import { promisify } from "node:util";
import { Server, ServerCredentials, setLogger } from "@grpc/grpc-js";
import { addService } from "../api/grpc/add-service.ts";
import { healthService } from "../api/grpc/health.ts";
import { reflectionServices } from "../api/grpc/reflection.ts";
import type { Service } from "../api/service.ts";
import { cannotListen, formatAddress, type Listener, type ListenOptions } from "./listener.ts";

/** Serves the services over gRPC, with health and reflection. */
export async function listenGrpc(services: readonly Service[], options: ListenOptions): Promise<Listener> {
  const { host, port, limits, logger, isReady } = options;
  // Left to itself, grpc-js prints lines of its own form between ours.
  setLogger({ error: (...parts: unknown[]) => logger.debug(parts.join(" ")) });
  const server = new Server({
    "grpc.max_receive_message_length": limits.maxRequestBytes,
    "grpc.enable_channelz": 0,
  });

  const names = services.map(({ desc }) => desc.typeName);
  const served = [...services, healthService(names, isReady)];
  for (const service of [...served, ...reflectionServices(served.map(({ desc }) => desc))]) {
    addService(server, service, options);
  }

  const bind = promisify(server.bindAsync.bind(server));
  const boundPort = await bind(formatAddress(host, port), ServerCredentials.createInsecure()).catch(
    (cause: Error) => {
      throw cannotListen(formatAddress(host, port), "rpc-port", cause);
    },
  );

  return {
    address: formatAddress(host, boundPort),
    async drain(): Promise<void> {
      await new Promise((resolve) => server.tryShutdown(resolve));
    },
    destroy: () => server.forceShutdown(),
  };
}
