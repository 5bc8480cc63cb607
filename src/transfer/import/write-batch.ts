import { Refusal } from "../service/client.ts";
import { infoField, type Values } from "../service/remote-model.ts";
import { type Item, refuse } from "./batches.ts";
import { reconcile } from "./reconcile.ts";
import type { Target } from "./target.ts";

export interface Writing extends Target {
  readonly username: string | undefined;
  readonly canRead: boolean;
  /** Whether to go on after the server refuses a row. */
  readonly skipBad: boolean;
}

const defaultUsername = "import";

/** Creates and updates what the outcomes say. Returns false if it stopped at a row that the server refused. */
export async function writeBatch(batch: readonly Item[], writing: Writing): Promise<boolean> {
  for (const outcome of ["updated", "created"]) {
    const items = batch.filter((item) => item.outcome === outcome);
    if (items.length > 0 && !(await write(items, writing))) return false;
  }
  return true;
}

/** A request is all or nothing, so one that is refused is halved until the row at fault stands alone. */
async function write(items: readonly Item[], writing: Writing): Promise<boolean> {
  const [first] = items as [Item];
  const isUpdate = first.outcome === "updated";
  // With no username, the server takes each new record's own created_by.
  const namesWriters =
    !isUpdate && items.every(({ record }) => (record[infoField] as Values | undefined)?.created_by);
  const username = writing.username ?? (namesWriters ? "" : defaultUsername);
  try {
    await writing.collection.write(
      isUpdate ? "PUT" : "POST",
      username,
      items.map(({ record }) => JSON.stringify(record)),
    );
    return true;
  } catch (error) {
    const isAboutRows =
      error instanceof Refusal &&
      [400, 409, 413].includes(error.status) &&
      error.violations.every(({ field }) => field.startsWith("payload"));
    if (!isAboutRows) throw error;
    if (items.length === 1) return resolve(first, error, writing);
    const half = Math.ceil(items.length / 2);
    return (await write(items.slice(0, half), writing)) && write(items.slice(half), writing);
  }
}

/** A clash that no check saw: the token cannot read, a request was repeated, or someone else is writing. */
async function resolve(
  item: Item,
  { status, violations, reason }: Refusal,
  writing: Writing,
): Promise<boolean> {
  const isClash = status === 409 && item.outcome === "created";
  const isIdTaken = isClash && violations[0]?.field === "payload[0].id";
  if (isClash && writing.canRead) await reconcile([item], writing, true);
  else if (isIdTaken && !item.hasId) item.outcome = "unchanged";

  if (isClash && item.outcome === "updated") return write([item], writing);
  if (item.outcome === "created" || item.outcome === "updated")
    refuse(item, reason.replace(/payload\[0\](?:\.|: )/g, ""));
  return item.outcome !== "bad" || writing.skipBad;
}
