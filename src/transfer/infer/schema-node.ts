import type { Document, Path } from "../../input/read-document.ts";

/** A value in a schema document, with its place, from which a number's exact digits can be had. */
export interface Located {
  readonly value: unknown;
  readonly path: Path;
}

/** A schema with its references followed and its `allOf` merged. */
export interface Resolved {
  readonly keywords: Map<string, Located>;
  readonly properties: Map<string, Located[]>;
  readonly required: Set<string>;
  /** The objects that were merged, by which a schema is known to hold itself. */
  readonly sources: Set<unknown>;
  /** Why it has no single shape. */
  obstacle?: string;
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function childrenOf(parent: Located | undefined): [string, Located][] {
  if (typeof parent?.value !== "object" || parent.value === null) return [];
  return Object.entries(parent.value).map(([key, value]) => [key, { value, path: [...parent.path, key] }]);
}

export function locate({ value: root }: Document, path: Path): Located {
  let value = root;
  for (const step of path)
    value =
      typeof value === "object" && value !== null && Object.hasOwn(value, step)
        ? Reflect.get(value, step)
        : undefined;
  return { value, path };
}

const isNull = ({ value }: Located): boolean => isObject(value) && value.type === "null";

/** Merges schemas that all apply. A keyword beside a reference beats the same one behind it. */
export function resolve(nodes: readonly Located[], document: Document): Resolved {
  const resolved: Resolved = {
    keywords: new Map(),
    properties: new Map(),
    required: new Set(),
    sources: new Set(),
  };
  const queue = [...nodes];
  for (const node of queue) {
    if (resolved.sources.has(node.value)) continue;
    resolved.sources.add(node.value);
    for (const [keyword, child] of childrenOf(node)) {
      const parts = childrenOf(child).map(([, part]) => part);
      if (keyword === "$ref") {
        const target = follow(String(child.value), document);
        if (target === undefined) resolved.obstacle = `${child.value} is not in this file`;
        else queue.push(target);
      } else if (keyword === "allOf") {
        queue.push(...parts);
      } else if (keyword === "oneOf" || keyword === "anyOf") {
        const options = parts.filter((part) => !isNull(part));
        if (options.length < parts.length)
          resolved.keywords.set("nullable", { value: true, path: child.path });
        if (options.length === 1) queue.push(...options);
        else resolved.keywords.set(keyword, child);
      } else if (keyword === "properties") {
        for (const [name, part] of childrenOf(child))
          resolved.properties.set(name, [...(resolved.properties.get(name) ?? []), part]);
      } else if (keyword === "required") {
        for (const { value } of parts) resolved.required.add(String(value));
      } else if (!resolved.keywords.has(keyword)) {
        resolved.keywords.set(keyword, child);
      } else if (
        /^(?:min|max|exclusive|pattern|enum)/.test(keyword) &&
        resolved.keywords.get(keyword)?.value !== child.value
      ) {
        resolved.keywords.set(`a second ${keyword}`, child);
      }
    }
  }
  return resolved;
}

/** Only references within the file are followed: a schema must not make us fetch anything. */
function follow(reference: string, document: Document): Located | undefined {
  if (!/^#(?:\/|$)/.test(reference)) return undefined;
  const decode = (step: string): string =>
    step
      .replace(/(?:%[0-7][0-9a-f])+/gi, decodeURIComponent)
      .replaceAll("~1", "/")
      .replaceAll("~0", "~");
  const target = locate(document, reference.split("/").slice(1).map(decode));
  return target.value === undefined ? undefined : target;
}
