/** Searches as `diecast catalog search` does. The editor's own filter wants the words side by side, in one text. */
export function hasEveryWord(typed: string, texts: readonly (string | undefined)[]): boolean {
  const text = texts.join(" ").toLowerCase();
  const words = typed.toLowerCase().split(/\s+/);
  return words.every((word) => text.includes(word));
}
