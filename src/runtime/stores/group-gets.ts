import type { Row } from "./engine.ts";

/** Gives a row or nothing for each id, in their order. */
type GetEach = (model: number, ids: readonly string[]) => Promise<(Row | undefined)[]>;

interface Group {
  readonly ids: string[];
  readonly rows: Promise<(Row | undefined)[]>;
}

const maxIds = 32;

/**
 * Returns what reads a record in one query with the others of this turn of the event loop. The query
 * is sent after the last was asked for, so none misses an earlier write.
 */
export function groupGets(getEach: GetEach): (model: number, id: string) => Promise<Row | undefined> {
  const open = new Map<number, Group>();

  function start(model: number): Group {
    const ids: string[] = [];
    const rows = new Promise((resolve) => setImmediate(resolve)).then(() => {
      if (open.get(model)?.ids === ids) open.delete(model);
      return getEach(model, ids);
    });
    return { ids, rows };
  }

  return async (model, id) => {
    const group = open.get(model) ?? start(model);
    const place = group.ids.push(id) - 1;
    if (group.ids.length < maxIds) open.set(model, group);
    else open.delete(model);
    return (await group.rows)[place];
  };
}
