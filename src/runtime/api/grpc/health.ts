import { setTimeout as sleep } from "node:timers/promises";
import {
  Health,
  type HealthCheckRequest,
  HealthCheckResponse_ServingStatus as Status,
} from "../../gen/grpc/health/v1/health_pb.ts";
import { quote, ServiceError } from "../../schema/service-error.ts";
import type { CallContext, Service } from "../service.ts";

const watchIntervalMs = 1000;

/** gRPC's health protocol. Every named service, and the empty name for the whole server, follows `isReady`. */
export function healthService(names: () => string[], isReady: () => Promise<boolean>): Service {
  const known = (): string[] => ["", ...names()];
  const statusOf = async (service: string): Promise<Status> => {
    if (!known().includes(service)) return Status.SERVICE_UNKNOWN;
    return (await isReady()) ? Status.SERVING : Status.NOT_SERVING;
  };
  return {
    desc: Health,
    // A list tells what is served, which a probe has no need to know.
    access: { needs: "public", methods: { list: "authenticated" } },
    handlers: {
      async check({ service }: HealthCheckRequest): Promise<object> {
        if (!known().includes(service))
          throw new ServiceError("NOT_FOUND", `Unknown service ${quote(service)}.`);
        return { status: await statusOf(service) };
      },

      async list(): Promise<object> {
        const status = await statusOf("");
        return { statuses: Object.fromEntries(known().map((name) => [name, { status }])) };
      },

      async *watch({ service }: HealthCheckRequest, { signal }: CallContext): AsyncIterable<object> {
        let reported: Status | undefined;
        for (;;) {
          const status = await statusOf(service);
          if (status !== reported) yield { status };
          reported = status;
          await sleep(watchIntervalMs, undefined, { signal });
        }
      },
    },
  };
}
