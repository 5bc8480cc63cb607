import { escapeRegExp } from "../../languages/jinja/python/text.ts";

const compiled = new Map<string, RegExp>();

/** Python's `fnmatch`, in which `*` and `?` match a `/` too. */
export function matchesPattern(path: string, pattern: string): boolean {
  const expression = compiled.get(pattern) ?? compile(pattern);
  compiled.set(pattern, expression);
  return expression.test(path);
}

function compile(pattern: string): RegExp {
  // The stretches between stars.
  const stretches = [""];
  for (const [part] of pattern.matchAll(/\[(?:!.|[^!])[^\]]*\]|./gsu)) {
    if (part === "*") stretches.push("");
    else stretches[stretches.length - 1] += compilePart(part);
  }
  const [first, ...rest] = stretches;
  const last = rest.pop();
  // Each stretch in the middle takes its first place for good, so many stars cost no backtracking.
  const middle = rest.map((stretch, index) => `(?=(.*?${stretch}))(?:\\${index + 1})`).join("");
  return new RegExp(`^${first}${middle}${last === undefined ? "" : `.*${last}`}$`, "su");
}

function compilePart(part: string): string {
  if (part === "?") return ".";
  if (!/^\[.+\]$/s.test(part)) return escapeRegExp(part);
  const negated = part.startsWith("[!");
  const code = (character: string): string => `\\u{${character.codePointAt(0)?.toString(16)}}`;
  const ranges = [...part.slice(negated ? 2 : 1, -1).matchAll(/(.)(?:-(.))?/gsu)].map(
    ([, from = "", to = from]) => (from <= to ? `${code(from)}-${code(to)}` : ""),
  );
  return `[${negated ? "^" : ""}${ranges.join("")}]`;
}
