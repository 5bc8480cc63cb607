// A thread that answers each Select that it is sent, on a connection of its own.
import { parentPort, workerData } from "node:worker_threads";
import { Database } from "./database.ts";
import { type Select, selectAll } from "./select.ts";

const database = await Database.openForReading(workerData as string);
parentPort?.on("message", (select: Select | "close") => {
  if (select === "close") void database.close().then(() => parentPort?.close());
  else parentPort?.postMessage(selectAll(database, select));
});
