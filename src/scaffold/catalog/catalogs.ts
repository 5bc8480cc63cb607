/** The catalogs that a user has added, and what they list. */
import { posix } from "node:path";
import { InputError } from "../../input/input-error.ts";
import { suggest } from "../../input/suggest.ts";
import { withoutCredentials } from "../git/credentials.ts";
import { readSettings, writeSettings } from "../settings.ts";
import { builtInFolder, fetchSource, type Origin } from "../sources/fetch-source.ts";
import { EmptyRepositoryError } from "../sources/git-source.ts";
import { parseSource } from "../sources/parse-source.ts";
import { sourceName } from "../sources/source-cache.ts";
import type { Workspace } from "../workspace.ts";
import { type CatalogEntry, indexName, readIndex, requireName } from "./catalog-index.ts";

export interface Catalog {
  readonly name: string;
  readonly source: string;
  readonly ref?: string | undefined;
}

/** A template as a catalog lists it, with an origin that can be fetched from anywhere. */
export interface ListedTemplate extends Origin {
  readonly catalog: string;
  readonly name: string;
  readonly description: string;
  readonly tags: readonly string[];
}

export interface CatalogListing extends Catalog {
  readonly templates: readonly ListedTemplate[];
}

export const builtInCatalog = "builtin";

export function addedCatalogs(): Catalog[] {
  return readSettings<{ catalogs: Catalog[] }>("catalogs").catalogs ?? [];
}

/** Where the folder or repository that a user wrote is. A catalog cannot itself be found by name. */
export function locateCatalog(text: string): Omit<Catalog, "name"> {
  const { kind, location, ref } = parseSource(text);
  if (kind === "folder" || kind === "git") return { source: location, ref };
  throw new InputError(`${withoutCredentials(text)} is not a folder or a git address.`);
}

/** Reads the catalog first, so that a mistake is never saved. */
export async function addCatalog(
  text: string,
  name: string | undefined,
  workspace: Workspace,
): Promise<CatalogListing> {
  const place = locateCatalog(text);
  const catalog = {
    name: name ?? sourceName(place.source),
    ...place,
    source: withoutCredentials(place.source),
  };
  requireName(catalog.name);
  const others = addedCatalogs().filter(
    (other) => other.name !== catalog.name || other.source !== catalog.source,
  );
  if ([builtInCatalog, ...others.map((other) => other.name)].includes(catalog.name)) {
    throw new InputError(
      `There is already a catalog "${catalog.name}". Remove it, or give this one another name.`,
    );
  }
  const templates = await readCatalog({ ...catalog, ...place }, false, workspace);
  if (templates === undefined)
    workspace.warn(`${catalog.source} has no ${indexName} yet. Publishing makes one.`);
  writeSettings("catalogs", { catalogs: [...others, catalog] });
  return { ...catalog, templates: templates ?? [] };
}

export function removeCatalog(name: string): void {
  if (name === builtInCatalog) throw new InputError("The built-in catalog cannot be removed.");
  const catalogs = addedCatalogs();
  const names = catalogs.map((catalog) => catalog.name);
  if (!names.includes(name)) {
    throw new InputError(
      `There is no catalog "${name}". ${names.length > 0 ? suggest(name, names) : "None was added."}`,
    );
  }
  writeSettings("catalogs", { catalogs: catalogs.filter((catalog) => catalog.name !== name) });
}

/** Every catalog, the built-in one last. One that cannot be read is empty, with a warning. */
export async function listCatalogs(offline: boolean, workspace: Workspace): Promise<CatalogListing[]> {
  const added = addedCatalogs().map(async (catalog) => {
    try {
      return { ...catalog, templates: (await readCatalog(catalog, offline, workspace)) ?? [] };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      workspace.warn(`The catalog "${catalog.name}" is left out. ${error.message}`);
      return { ...catalog, templates: [] };
    }
  });
  const builtIn = { name: builtInCatalog, source: "builtin:" };
  const entries = readIndex(builtInFolder, builtInFolder)?.templates ?? [];
  return [
    ...(await Promise.all(added)),
    { ...builtIn, templates: entries.map((entry) => listed(entry, builtIn)) },
  ];
}

async function readCatalog(
  catalog: Catalog,
  offline: boolean,
  workspace: Workspace,
): Promise<ListedTemplate[] | undefined> {
  locateCatalog(catalog.source);
  try {
    const { folder, origin } = await fetchSource(
      { source: catalog.source, ref: catalog.ref, offline },
      workspace,
    );
    return readIndex(folder, origin.source)?.templates.map((entry) =>
      listed(entry, { ...catalog, source: origin.source }),
    );
  } catch (error) {
    if (error instanceof EmptyRepositoryError) return undefined;
    throw error;
  }
}

function listed(
  { name, description = "", tags = [], source, ref, directory }: CatalogEntry,
  catalog: Catalog,
): ListedTemplate {
  const about = { catalog: catalog.name, name, description, tags };
  if (!/^\.(\/|$)/.test(source)) return { ...about, source, ref, directory };
  const folder = posix.join(source, directory ?? "");
  if (catalog.name === builtInCatalog) return { ...about, source: `builtin:${folder}` };
  return { ...about, source: catalog.source, ref: ref ?? catalog.ref, directory: folder };
}
