import { setImmediate as nextTurn } from "node:timers/promises";

/** Work on this many records takes a few milliseconds. */
export const recordsInTurn = 500;

/** Between the steps of a large batch, lets the server answer others. A small one goes straight on. */
export async function giveWay(records: number): Promise<void> {
  if (records > recordsInTurn) await nextTurn();
}
