// The columns that both SQL databases select, and what they mean.
import type { ChangeRow, Entry, Head, Row } from "../engine.ts";

type Cells = readonly unknown[];

export const entryColumns = "number, name, plural, state, revisions";
export const headColumns = "revision, sequence";
/** What follows `revision, record` in a selected change. */
export const changeColumns = "sequence, id, action, username, time";

export function readEntry([number, name, plural, state, revisions]: Cells): Entry {
  return { number, name, plural, state, revisions: JSON.parse(revisions as string) } as Entry;
}

/** The values for `entryColumns`, and then the revision. */
export function entryCells({ number, name, plural, state, revisions }: Entry): (string | number)[] {
  return [number, name, plural, state, JSON.stringify(revisions), revisions.length];
}

export const onEntryConflict = `ON CONFLICT (number) DO UPDATE SET plural = excluded.plural,
  state = excluded.state, revisions = excluded.revisions, revision = excluded.revision`;

export function readHead(cells: Cells | undefined): Head | undefined {
  return cells && { revision: Number(cells[0]), sequence: Number(cells[1]) };
}

export function readRow([revision, bytes]: Cells): Row {
  return { revision, bytes } as Row;
}

export function readChange([revision, bytes, sequence, id, action, username, time]: Cells): ChangeRow {
  return { revision, bytes, sequence: Number(sequence), id, action, username, time } as ChangeRow;
}
