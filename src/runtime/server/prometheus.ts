import { collectDefaultMetrics, type Metric, Registry } from "prom-client";
import type { Capacity } from "../api/capacity.ts";
import { latencyBounds, type Tally, type Traffic } from "./traffic.ts";

interface Sample {
  readonly metricName?: string;
  readonly labels: object;
  readonly value: number;
}

/** The process's own metrics, and the server's as they stand at each scrape. */
export function createRegistry(traffic: Traffic, capacity: Capacity): Registry {
  const registry = new Registry();
  collectDefaultMetrics({ register: registry });
  // prom-client's own Histogram takes single observations, but a registry takes anything that has `get`.
  const add = (name: string, type: string, help: string, samples: () => Sample[]): void =>
    registry.registerMetric({
      name,
      get: () => ({ name, type, help, aggregator: "sum", values: samples() }),
    } as unknown as Metric);

  add("diecast_calls_total", "counter", "Calls that have ended, by status.", () =>
    traffic.snapshot().flatMap((tally) =>
      Object.entries(tally.calls).map(([status, value]) => ({
        labels: { ...labelsOf(tally), status },
        value,
      })),
    ),
  );
  add(duration, "histogram", "How long calls took, without streams.", () =>
    traffic.snapshot().flatMap(histogramOf),
  );
  add("diecast_calls_open", "gauge", "Calls under way, without streams.", () => [
    { labels: {}, value: capacity.calls.used },
  ]);
  add("diecast_streams_open", "gauge", "Streams that are open.", () => [
    { labels: {}, value: capacity.streams.used },
  ]);
  add("diecast_buffered_bytes", "gauge", "The room that large messages have taken.", () => [
    { labels: { direction: "request" }, value: capacity.requestBytes.used },
    { labels: { direction: "response" }, value: capacity.responseBytes.used },
  ]);
  return registry;
}

const duration = "diecast_call_duration_seconds";

function labelsOf({ operation, resource, protocol }: Tally): object {
  return { resource, operation, protocol };
}

function histogramOf(tally: Tally): Sample[] {
  const labels = labelsOf(tally);
  let count = 0;
  const buckets = tally.latencies.map((calls, index) => {
    count += calls;
    return {
      metricName: `${duration}_bucket`,
      labels: { ...labels, le: latencyBounds[index] ?? "+Inf" },
      value: count,
    };
  });
  if (count === 0) return [];
  return [
    ...buckets,
    { metricName: `${duration}_sum`, labels, value: tally.seconds },
    { metricName: `${duration}_count`, labels, value: count },
  ];
}
