// Python's pprint.pformat: sorted keys, and lines broken to fit 80 columns.

import { like } from "./arithmetic.ts";
import { sortBy } from "./compare.ts";
import { countItems, nested } from "./meter.ts";
import { repr } from "./repr.ts";
import { joinText, space, splitLines, textLength } from "./text.ts";
import { Dict, itemsOf, numberOf, Tuple, typeName, type Value } from "./values.ts";

const width = 80;

/** Where a value starts, and how many closing marks follow it on its last line. */
interface Room {
  readonly column: number;
  readonly closers: number;
}

export function prettyPrint(value: Value): string {
  return layOut(value, { column: 0, closers: 0 });
}

function sortedEntries(dict: Dict): [Value, Value][] {
  // Keys that cannot be compared go by the name of their type.
  return sortBy(dict.entries(), ([key]) => [numberOf(key) === undefined ? typeName(key) : "int", key]);
}

function withSortedKeys(value: Value): Value {
  countItems();
  return nested(() => {
    if (value instanceof Dict && !value.ordered) {
      return new Dict(sortedEntries(value).map(([key, item]) => [key, withSortedKeys(item)]));
    }
    const items = itemsOf(value);
    return items ? like(value, items.map(withSortedKeys)) : value;
  });
}

function layOut(value: Value, room: Room): string {
  const line = repr(withSortedKeys(value));
  if (textLength(line) <= width - room.column - room.closers) return line;
  if (typeof value === "string") return layOutText(value, room);
  if (value instanceof Dict && value.ordered) {
    const pairs = value.entries().map((entry) => new Tuple(entry));
    const opening = "OrderedDict(";
    return `${opening}${layOut(pairs, { column: room.column + opening.length, closers: room.closers + 1 })})`;
  }
  if (value instanceof Dict) {
    return stack(
      sortedEntries(value).map(([key, item]) => [`${repr(key)}: `, item]),
      "{}",
      room,
    );
  }
  const rows = itemsOf(value)?.map((item): [string, Value] => ["", item]);
  if (!rows) return line;
  if (!(value instanceof Tuple)) return stack(rows, "[]", room);
  return stack(rows, rows.length === 1 ? "(,)" : "()", room);
}

/** One labelled value a line, between the first of `marks` and the rest of them. */
function stack(rows: [string, Value][], marks: string, { column, closers }: Room): string {
  const lines = rows.map(([label, item], index) => {
    const after = index === rows.length - 1 ? closers + marks.length - 1 : 1;
    return label + nested(() => layOut(item, { column: column + 1 + textLength(label), closers: after }));
  });
  return marks[0] + joinText(lines, `,\n${" ".repeat(column + 1)}`) + marks.slice(1);
}

/** Adjacent literals, cut after line ends and spaces. On their own they need brackets. */
function layOutText(text: string, room: Room): string {
  const alone = room.column === 0;
  const { column, closers } = alone ? { column: 1, closers: 1 } : room;
  const lines = splitLines(text, true);
  const chunks = lines.flatMap((line, lineIndex) => {
    const words = line.split(new RegExp(`(?<=${space})(?!${space})`));
    const pieces: string[] = [];
    for (const [index, word] of words.entries()) {
      const last = lineIndex === lines.length - 1 && index === words.length - 1;
      const longer = (pieces.at(-1) ?? "") + word;
      if (pieces.length > 0 && textLength(repr(longer)) <= width - column - (last ? closers : 0)) {
        pieces[pieces.length - 1] = longer;
      } else pieces.push(word);
    }
    return pieces;
  });
  if (chunks.length <= 1) return repr(text);
  const literals = chunks.map((chunk) => repr(chunk)).join(`\n${" ".repeat(column)}`);
  return alone ? `(${literals})` : literals;
}
