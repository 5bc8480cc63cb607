/** A path template of `google.api.http`, such as `/v1/{name=shelves/*}:move`. */
export interface PathTemplate {
  /** Each is `*`, `**` or a literal. */
  readonly segments: readonly string[];
  readonly variables: readonly Variable[];
  readonly verb: string;
}

interface Variable {
  /** The request field that it fills, such as `book.name`. */
  readonly path: string;
  /** The segments that it covers, `end` not included. */
  readonly start: number;
  readonly end: number;
}

const segment = String.raw`(?:\*\*?|[^/{}*:?#\s]+)`;
const variable = String.raw`\{(\w+(?:\.\w+)*)(?:=(${segment}(?:/${segment})*))?\}`;
const part = new RegExp(`/(?:${variable}|(${segment}))`, "y");

/** Throws an Error that says what is wrong with the template. */
export function parsePathTemplate(text: string): PathTemplate {
  if (text === "/") return { segments: [""], variables: [], verb: "" };
  const segments: string[] = [];
  const variables: Variable[] = [];
  let offset = 0;
  for (;;) {
    part.lastIndex = offset;
    const [whole, path, inner = "*", literal] = part.exec(text) ?? [];
    if (whole === undefined) break;
    offset += whole.length;
    const start = segments.length;
    segments.push(...(literal ?? inner).split("/"));
    if (path !== undefined) variables.push({ path, start, end: segments.length });
  }

  const verb = /^(?::([^/{}*]+))?$/.exec(text.slice(offset));
  if (segments.length === 0 || verb === null)
    throw new Error(`it cannot be read from character ${offset + 1} on`);
  if (segments.filter((it) => it === "**").length > 1) throw new Error("it has more than one **");
  return { segments, variables, verb: verb[1] ?? "" };
}

export function isWildcard(segment: string): boolean {
  return segment === "*" || segment === "**";
}
