const wildcards = new Map([
  ["**/", "(.*/)?"],
  ["**", ".*"],
  ["*", "[^/]*"],
  ["?", "[^/]"],
]);

/** Whether `path`, or a folder above it, matches a pattern. `*` stays within a name, and `**` does not. */
export function isSkipped(patterns: readonly string[], path: string): boolean {
  return patterns.some((pattern) => {
    const bare = pattern.replace(/^\.?\/|\/$/g, "");
    const source = bare.replace(/\*\*\/?|[^\w/]/g, (token) => wildcards.get(token) ?? `\\${token}`);
    return new RegExp(`^${source}(/|$)`).test(path);
  });
}
