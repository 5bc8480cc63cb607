import { constants } from "node:os";

type Cleanup = () => void | Promise<void>;

const signals = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
const cleanups: Cleanup[] = [];
let interrupted = false;
let ownsProcess = false;

/** For the command to call. A program that uses the library keeps its signals to itself. */
export function cleanUpOnSignals(): void {
  ownsProcess = true;
}

/**
 * Runs `cleanup` if the process is told to stop, the latest first, and then exits. Returns the function
 * that withdraws it. Signals are ours only while there is something to clean up.
 */
export function onInterrupt(cleanup: Cleanup): () => void {
  if (!ownsProcess) return () => {};
  if (cleanups.push(cleanup) === 1) for (const signal of signals) process.on(signal, stop);
  return () => {
    if (interrupted || !cleanups.includes(cleanup)) return;
    cleanups.splice(cleanups.indexOf(cleanup), 1);
    if (cleanups.length === 0) for (const signal of signals) process.off(signal, stop);
  };
}

/** For a server that has stopped: gives up the work that is still under way, if there is any. */
export async function abandonWork(): Promise<void> {
  if (cleanups.length > 0) await cleanUpAndExit(0);
}

async function stop(signal: (typeof signals)[number]): Promise<void> {
  // A server listens too. It stops gracefully, which gives the work time to end.
  if (process.listenerCount(signal) === 1) await cleanUpAndExit(128 + constants.signals[signal]);
}

async function cleanUpAndExit(status: number): Promise<void> {
  // A second Ctrl-C must not cut the cleaning short.
  if (interrupted) return;
  interrupted = true;
  for (const cleanup of cleanups.toReversed()) {
    try {
      await cleanup();
    } catch (error) {
      console.error((error as Error).message);
    }
  }
  process.exit(status);
}
