const quoted = String.raw`"(?:[^"\\]|\\.)*"|'[^']*'`;
const flat = String.raw`\{[^{}]*\}|\[[^\[\]]*\]`;
const bare = String.raw`[^\s,{}\[\]#](?:[^,{}\[\]#]*[^\s,{}\[\]#])?`;
const value = `${quoted}|${flat}|${bare}`;
const entry = new RegExp(String.raw`^(?:(?:${quoted}|[\w$-]+)\s*:(?:\s*(?:${value}))?|${value}|\S.*)`);

/** A problem comes with its start alone. This is how far to mark it: a key with its value, as far as the line has it. */
export function spanOf(restOfLine: string): number {
  return entry.exec(restOfLine.slice(0, 500))?.[0].length ?? 0;
}
