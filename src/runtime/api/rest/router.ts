import { InputError } from "../../../input/input-error.ts";
import { isWildcard, type PathTemplate } from "./path-template.ts";
import type { Route } from "./routes.ts";
import { decode } from "./url.ts";

export interface Match<T> {
  readonly route: T;
  /** Each variable's field path and decoded value. */
  readonly variables: readonly (readonly [string, string])[];
}

class Node<T> {
  readonly literals = new Map<string, Node<T>>();
  readonly wildcards = new Map<string, Node<T>>();
  readonly routes: T[] = [];
}

/**
 * Finds the route for a request. The order of declaration plays no part: from left to right, a literal
 * beats `*`, which beats `**`; and a route with a verb beats one that would take `:verb` as part of a value.
 */
export class Router<T extends Route> {
  readonly #root = new Node<T>();
  /** The longest first, since a verb may have colons of its own and so end in another. */
  readonly #verbs: readonly string[];

  constructor(routes: readonly T[]) {
    const verbs = new Set(routes.map(({ template }) => template.verb).filter(Boolean));
    this.#verbs = [...verbs].sort((a, b) => b.length - a.length);
    for (const route of routes) this.#add(route);
  }

  #add(route: T): void {
    let node = this.#root;
    for (const segment of route.template.segments) {
      const [children, key] = isWildcard(segment)
        ? [node.wildcards, segment]
        : [node.literals, decode(segment)];
      node = children.get(key) ?? new Node<T>();
      children.set(key, node);
    }
    const twin = node.routes.find(
      (it) => it.httpMethod === route.httpMethod && it.template.verb === route.template.verb,
    );
    if (twin !== undefined) {
      const names = [twin, route]
        .map(({ method }) => `${method.parent.typeName}.${method.name}`)
        .join(" and ");
      throw new InputError(`${names} both take ${route.httpMethod} ${route.path}. Give one another path.`);
    }
    node.routes.push(route);
  }

  match(httpMethod: string, path: string): Match<T> | undefined {
    return this.#search(path, (route) => route.httpMethod === httpMethod || route.httpMethod === "*");
  }

  /** The HTTP methods that have a route for this path. */
  methodsAt(path: string): string[] {
    const methods = new Set<string>();
    this.#search(path, ({ httpMethod }) => !methods.add(httpMethod));
    return [...methods];
  }

  #search(path: string, accepts: (route: T) => boolean): Match<T> | undefined {
    const attempt = (end: number, verb: string): Match<T> | undefined => {
      const segments = path.slice(1, end).split("/");
      const route = find(this.#root, segments, 0, (it) => it.template.verb === verb && accepts(it));
      return route && { route, variables: readVariables(route.template, segments) };
    };
    for (const verb of path.includes(":") ? this.#verbs : []) {
      const match = path.endsWith(`:${verb}`) ? attempt(path.length - verb.length - 1, verb) : undefined;
      if (match !== undefined) return match;
    }
    return attempt(path.length, "");
  }
}

function find<T>(
  node: Node<T> | undefined,
  segments: readonly string[],
  index: number,
  accepts: (route: T) => boolean,
): T | undefined {
  if (node === undefined) return undefined;
  const segment = segments[index];
  let route =
    segment === undefined
      ? node.routes.find(accepts)
      : (find(node.literals.get(decode(segment)), segments, index + 1, accepts) ??
        (segment === "" ? undefined : find(node.wildcards.get("*"), segments, index + 1, accepts)));
  const many = node.wildcards.get("**");
  for (let next = index; many && route === undefined && next <= segments.length; next++) {
    route = find(many, segments, next, accepts);
  }
  return route;
}

function readVariables(
  { segments, variables }: PathTemplate,
  actual: readonly string[],
): Match<unknown>["variables"] {
  // Whatever the path has more than the template went into the `**`, and shifts all that follows it.
  const many = segments.indexOf("**");
  const shifted = (index: number): number =>
    many >= 0 && index > many ? index + actual.length - segments.length : index;
  return variables.map(({ path, start, end }) => {
    const text = actual.slice(shifted(start), shifted(end)).join("/");
    const isSingle = end - start === 1 && start !== many;
    // Where a value spans segments, %2F stays encoded, or it could not be told from a real slash.
    return [path, decode(isSingle ? text : text.replace(/%(2f)/gi, "%25$1"))];
  });
}
