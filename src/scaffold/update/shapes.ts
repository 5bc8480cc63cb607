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
  return [words.slice(0, head).join(""), words.slice(words.length - tail).join("")];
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
