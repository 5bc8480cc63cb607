/** A catalog's index: the file `diecast.catalog.json` at the top of a folder or a git repository. */
import { z } from "zod";
import { InputError } from "../../input/input-error.ts";
import { parseDocumentText } from "../../input/read-document.ts";
import { readText } from "../../input/read-text.ts";
import { checkShape } from "../check-shape.ts";
import { requireVersion } from "../stored.ts";
import { locateInside } from "../template-files.ts";

export const indexName = "diecast.catalog.json";

const namePattern = /^[a-z0-9][\w.-]{0,99}$/i;
const nameRule =
  "a name has letters, digits, dots, dashes and underscores, and starts with a letter or digit";

// Keys that a later Diecast adds must survive being published over by this one.
const entrySchema = z.looseObject({
  name: z.string().regex(namePattern, nameRule),
  description: z.string().optional(),
  tags: z.array(z.string()).optional(),
  /** As `diecast new` takes it. One that starts with `./` is a folder of the catalog itself. */
  source: z.string().min(1),
  ref: z.string().optional(),
  directory: z.string().optional(),
});
const indexSchema = z.looseObject({ version: z.literal(1), templates: z.array(entrySchema) });

export type CatalogEntry = z.infer<typeof entrySchema>;
export type CatalogIndex = z.infer<typeof indexSchema>;

/** The index in `folder`, which messages call `name`, if it has one. */
export function readIndex(folder: string, name: string): CatalogIndex | undefined {
  const path = locateInside(folder, indexName);
  const shown = `${name}/${indexName}`;
  if (path === undefined) return undefined;
  const document = parseDocumentText(readText(path), shown);
  requireVersion(document.value, shown);
  return checkShape(indexSchema, document);
}

export function requireName(name: string): void {
  if (!namePattern.test(name)) throw new InputError(`"${name}" cannot be used: ${nameRule}.`);
}
