import { PerformanceObserver } from "node:perf_hooks";
import { getHeapSpaceStatistics, setFlagsFromString } from "node:v8";

/** Node 24's own limit is eight times as much. */
const maxYoungBytes = 16 * 1024 * 1024;

/**
 * With memory to spare, V8 lets garbage grow to four times what is in use before it collects. A process that
 * serves or streams records holds little and drops much, so collecting sooner halves its memory.
 */
export function keepHeapSmall(garbagePercent = 20): void {
  setFlagsFromString(`--heap-growing-percent=${garbagePercent}`);
  // After one large batch, V8 would put every later request's objects straight into the old generation.
  setFlagsFromString("--no-allocation-site-pretenuring");
  if (/semi.space/.test(`${process.execArgv} ${process.env.NODE_OPTIONS}`)) return;

  // The young generation's size can be limited only before V8 starts, but its growth can be stopped.
  let factor = 2;
  new PerformanceObserver(() => {
    const young = getHeapSpaceStatistics().find(({ space_name }) => space_name === "new_space");
    const wanted = (young?.space_size ?? 0) < maxYoungBytes ? 2 : 1;
    if (wanted !== factor) setFlagsFromString(`--semi-space-growth-factor=${wanted}`);
    factor = wanted;
  }).observe({ type: "gc" });
}
