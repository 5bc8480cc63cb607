// What the pages ask about the hosted models, beside those models' own APIs.
import type { HttpRoute } from "../../runtime/api/rest/http-routes.ts";
import { everything } from "../../runtime/stores/query.ts";
import type { Host } from "../specs/host.ts";
import type { TrafficLog } from "../traffic-log.ts";
import { studioRoute } from "./route.ts";

export function modelRoutes(host: Host, traffic: TrafficLog): HttpRoute[] {
  return [
    studioRoute("GET", "counts", async () => {
      const counts: [string, number][] = [];
      for (const [id, { served }] of host.all) {
        if (served !== undefined) counts.push([id, await served.records.collection.count(everything)]);
      }
      return Object.fromEntries(counts);
    }),

    studioRoute("GET", "traffic", ({ query }) => ({
      points: traffic.points(host.require(query.get("spec") ?? "").records.model.plural),
    })),
  ];
}
