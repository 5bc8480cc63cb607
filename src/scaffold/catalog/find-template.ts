import { InputError } from "../../input/input-error.ts";
import { closest } from "../../input/suggest.ts";
import { parseSource } from "../sources/parse-source.ts";
import type { Workspace } from "../workspace.ts";
import { builtInCatalog, type ListedTemplate, listCatalogs } from "./catalogs.ts";

/** The template called `name` or `catalog/name`. An added catalog's hides a built-in one of the same name. */
export async function findTemplate(
  name: string,
  offline: boolean,
  workspace: Workspace,
): Promise<ListedTemplate> {
  if (!/^\w[\w.-]*(\/[\w.-]+)?$/.test(name))
    throw new InputError(`${name}: there is no such folder or file.`);
  const all = await searchTemplates([], offline, workspace);
  const matches = all.filter((template) => template.name === name || fullName(template) === name);
  const [match, rival] = matches;
  if (rival !== undefined && rival.catalog !== builtInCatalog) {
    throw new InputError(`Several catalogs list "${name}". Use one of: ${matches.map(fullName).join(", ")}.`);
  }
  if (match !== undefined) return requirePlace(match);

  const likely = closest(
    name,
    all.flatMap((template) => [template.name, fullName(template)]),
  );
  const otherwise = name.includes("/") ? `For GitHub, write gh:${name}.` : "See diecast catalog search.";
  const hint = likely === undefined ? otherwise : `Did you mean "${likely}"?`;
  throw new InputError(`${name}: there is no such folder or file, and no catalog lists it. ${hint}`);
}

/** A name that stood for another name could lead round in a circle. */
function requirePlace(template: ListedTemplate): ListedTemplate {
  if (parseSource(template.source).kind !== "name") return template;
  throw new InputError(
    `${fullName(template)}: the catalog's source for it, "${template.source}", is no folder or address. One within the catalog starts with ./`,
  );
}

/** The templates that have every word in their name, description or tags; those named so first. */
export async function searchTemplates(
  words: readonly string[],
  offline: boolean,
  workspace: Workspace,
): Promise<ListedTemplate[]> {
  const wanted = words.flatMap((word) => word.toLowerCase().split(/\s+/));
  const holdsAll = (text: string): boolean => wanted.every((word) => text.toLowerCase().includes(word));
  return (await listCatalogs(offline, workspace))
    .flatMap(({ templates }) => templates)
    .filter(({ name, description, tags }) => holdsAll([name, description, ...tags].join(" ")))
    .sort((a, b) => Number(holdsAll(b.name)) - Number(holdsAll(a.name)));
}

export function fullName({ catalog, name }: ListedTemplate): string {
  return `${catalog}/${name}`;
}
