import type { SpecDocument } from "../../../src/studio/wire.ts";

export const tableFiles = ".csv,.tsv,.txt,.xlsx,.json,.jsonl,.ndjson";
export const specFiles = ".json,.jsonc,.yaml,.yml";

/** What another screen gives the designer to begin with. */
export interface StartingPoint {
  file?: File;
  spec?: SpecDocument;
}

let waiting: StartingPoint = {};

export function handOver(start: StartingPoint): void {
  waiting = start;
}

export function takeOver(): StartingPoint {
  const start = waiting;
  waiting = {};
  return start;
}
