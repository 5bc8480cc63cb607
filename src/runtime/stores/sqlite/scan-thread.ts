// A thread that answers each Select that it is sent, on a connection of its own.
import { parentPort, workerData } from "node:worker_threads";
import { Database } from "./database.ts";
import { type Select, selectAll } from "./select.ts";

const database = await Database.openForReading(workerData as string);
parentPort?.on("message", (select: Select | "close") => {
  if (select === "close") return void database.close().then(() => parentPort?.close());
  const rows = selectAll(database, select);
  // Handed over, or they would stay here until this thread next collects its garbage.
  const records = rows.flatMap(([, cell]) =>
    cell instanceof Uint8Array ? [cell.buffer as ArrayBuffer] : [],
  );
  parentPort?.postMessage(rows, records);
});
