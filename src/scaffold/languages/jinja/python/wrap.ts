// Python's textwrap.wrap, for one line.
import { countItems } from "./meter.ts";
import { strip, substring, textLength, wordCharacter } from "./text.ts";
import { Fault } from "./values.ts";

export interface WrapOptions {
  readonly width: number;
  readonly breakLongWords: boolean;
  readonly breakOnHyphens: boolean;
}

const blank = "[\\t-\\r ]";
const letter = "[\\p{L}_]";
const endOfWord = `(?<=${wordCharacter}|[!"'&.,?])`;

/** The places where a line may break. */
const atSpaces = `(?<=${blank})(?!${blank})|(?<!${blank})(?=${blank})`;
const afterHyphen = `(?<=${letter}-?${letter}-)(?=${letter}-?${letter})`;
const aroundDash = `${endOfWord}(?=--+${wordCharacter})|(?=${wordCharacter})(?<=${endOfWord}--+)`;

export function wrap(line: string, options: WrapOptions): string[] {
  const { width } = options;
  if (width <= 0) throw new Fault("the width must be above zero.");
  const breaks = options.breakOnHyphens ? [atSpaces, afterHyphen, aroundDash] : [atSpaces];
  // The next chunk is the last one.
  const chunks = line.split(new RegExp(breaks.join("|"), "u")).reverse();
  const isBlank = (chunk?: string): boolean => chunk !== undefined && strip(chunk) === "";

  const lines: string[] = [];
  while (chunks.length > 0) {
    countItems();
    if (lines.length > 0 && isBlank(chunks.at(-1))) chunks.pop();
    const taken = fillLine(chunks, options);
    if (isBlank(taken.at(-1))) taken.pop();
    if (taken.length > 0) lines.push(taken.join(""));
  }
  return lines;
}

/** Takes from `chunks` what fits on one line. */
function fillLine(chunks: string[], { width, breakLongWords, breakOnHyphens }: WrapOptions): string[] {
  const taken: string[] = [];
  let room = width;
  for (let chunk = chunks.pop(); chunk !== undefined; chunk = chunks.pop()) {
    const size = textLength(chunk);
    if (size <= room) {
      taken.push(chunk);
      room -= size;
      continue;
    }
    if (size > width && breakLongWords) {
      const fitting = substring(chunk, 0, room);
      const [toHyphen] = (breakOnHyphens && /^-*[^-].*-/s.exec(fitting)) || [];
      const head = toHyphen ?? fitting;
      chunks.push(chunk.slice(head.length));
      return [...taken, head];
    }
    if (taken.length === 0) return [chunk];
    chunks.push(chunk);
    break;
  }
  return taken;
}
