// The pieces that .proto files are written from. Each takes and gives lines.

const commentWidth = 96;

/** People's text as `//` lines, which nothing in it can end. Its own line breaks are kept. */
export function comment(text: string | undefined): string[] {
  if (!text?.trim()) return [];
  return text
    .toWellFormed()
    .trim()
    .split(/\r\n|[\n\r\v\f\x85\u2028\u2029]/)
    .map((line) => `// ${line.replace(/[\p{Cc}\uFEFF]/gu, " ")}`.trimEnd());
}

/** Our own prose as `//` lines, wrapped. */
export function prose(text: string): string[] {
  return comment(text.replace(new RegExp(`(?=.{${commentWidth + 1}})(.{1,${commentWidth}}) `, "g"), "$1\n"));
}

export function stringLiteral(text: string): string {
  const escaped = (char: string): string =>
    char === '"' || char === "\\" ? `\\${char}` : `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return `"${text.toWellFormed().replace(/["\\\p{Cc}\u2028\u2029\uFEFF]/gu, escaped)}"`;
}

export function indent(lines: readonly string[]): string[] {
  return lines.map((line) => (line === "" ? line : `  ${line}`));
}

/** Groups of lines, with an empty line between those that have any. */
export function paragraphs(groups: readonly (readonly string[])[]): string[] {
  return groups
    .filter((group) => group.length > 0)
    .flatMap((group, index) => (index === 0 ? group : ["", ...group]));
}

export function block(head: string, groups: readonly (readonly string[])[]): string[] {
  return [`${head} {`, ...indent(paragraphs(groups)), "}"];
}
