import type { Call } from "../api/call.ts";
import { ServiceError } from "../schema/service-error.ts";

/** A bucket for each caller, or without one each address, that holds a second's calls and refills evenly. */
export function limitRate(perSecond: number): (call: Call) => void {
  const buckets = new Map<string, { left: number; at: number }>();
  let swept = performance.now();

  return ({ caller, arrival }) => {
    const now = performance.now();
    // After a second a bucket is full, and no different from a new one.
    if (now - swept > 1000) {
      for (const [key, { at }] of buckets) if (now - at > 1000) buckets.delete(key);
      swept = now;
    }
    const key = caller === undefined ? `address ${arrival.peer}` : `${caller.via} ${caller.name}`;
    const bucket = buckets.get(key) ?? { left: perSecond, at: now };
    const left = Math.min(perSecond, bucket.left + ((now - bucket.at) * perSecond) / 1000);
    if (left < 1) {
      const message = `Over the limit of ${perSecond} calls a second (rate-limit). Try again shortly.`;
      throw new ServiceError("RESOURCE_EXHAUSTED", message);
    }
    buckets.set(key, { left: left - 1, at: now });
  };
}
