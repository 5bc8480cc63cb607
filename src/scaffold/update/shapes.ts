import type { Shape } from "../record/base.ts";

/** What stands between values in code and prose. A value is taken whole, though two may start alike. */
const separators = /([ \t"'`=:,;(){}[\]<>@/]+)/;

/** What two renderings of one line have in common. */
export function shapeOf(line: string, other: string): Shape {
  const [words, otherWords] = [line.split(separators), other.split(separators)];
  const isShared = (index: number): boolean => words.at(index) === otherWords.at(index);
  // The separators are at the odd places.
  if (words.length === otherWords.length && words.every((_, index) => index % 2 === 0 || isShared(index))) {
    const blanked = words.map((word, index) => (isShared(index) ? word : "\0"));
    return blanked.join("").split("\0");
  }

  // The value has separators of its own, so only the two ends can be trusted.
  const shortest = Math.min(words.length, otherWords.length);
  let [head, tail] = [0, 0];
  while (head < shortest && isShared(head)) head++;
  while (head + tail < shortest && isShared(-1 - tail)) tail++;
  const start = trusted(words.slice(0, head).join(""));
  return [start, reversed(trusted(reversed(words.slice(words.length - tail).join(""))))];
}

/**
 * The shared start of two lines, less what their random values may share by chance: a letter or two, and
 * separators beyond the opening quote. To trust too much would mean replacing a user's key with a new one.
 */
function trusted(start: string): string {
  const parts = start.split(separators);
  const [word = "", gap] = [parts.pop(), parts.pop()];
  if (gap === undefined) return start.length > 2 ? start : "";
  if (word.length > 2) return start;
  const before = parts.join("");
  return before + (/^.*?["'`]/.exec(gap)?.[0] ?? (before === "" ? "" : gap.charAt(0)));
}

function reversed(text: string): string {
  return text.split("").reverse().join("");
}

export function fits(line: string, shape: Shape): boolean {
  const [first = "", last = ""] = [shape[0], shape.at(-1)];
  if (!line.startsWith(first) || !line.endsWith(last)) return false;
  let at = first.length;
  for (const part of shape.slice(1, -1)) {
    const found = line.indexOf(part, at);
    if (found < 0) return false;
    at = found + part.length;
  }
  return at <= line.length - last.length;
}
