import { InputError } from "../../input/input-error.ts";
import type { Document } from "../../input/read-document.ts";
import { AmbiguityError, looseName } from "../reading.ts";
import { childrenOf, type Located, locate, type Resolved, resolve } from "./schema-node.ts";

/** The schema that is the model: the document itself, the one that is wanted, or its only one. */
export function chooseSchema(
  document: Document,
  wanted: string | undefined,
  mustExist: boolean,
): { name?: string; schema: Resolved } {
  const recordOf = (node: Located): Resolved => {
    const schema = resolve([node], document);
    const items = schema.keywords.get("items");
    return schema.properties.size === 0 && items ? resolve([items], document) : schema;
  };
  const named = [["components", "schemas"], ["definitions"], ["$defs"]]
    .flatMap((path) => childrenOf(locate(document, path)))
    .map(([name, node]) => ({ name, schema: resolve([node], document) }))
    .filter(({ schema }) => schema.properties.size > 0);
  const isWanted = (name: string): boolean => wanted !== undefined && looseName(name) === looseName(wanted);
  const match =
    named.find(({ name }) => name === wanted) ??
    named.find(({ name }) => isWanted(name) || isWanted(name.split(".").at(-1) ?? ""));
  const root = recordOf(locate(document, []));
  if (root.properties.size > 0 && !mustExist) return { schema: root };
  const chosen = match ?? (named.length === 1 && !mustExist ? named[0] : undefined);
  if (chosen !== undefined) return { name: chosen.name.split(".").at(-1), schema: chosen.schema };
  if (named.length === 0)
    throw new InputError(
      `${document.file}: No schema here has properties. Give a file with one, or a sample of records.`,
    );
  const text = mustExist ? `There is no schema "${wanted}".` : "Which schema is the model?";
  throw new AmbiguityError(document.file, [
    { option: "schema", text, choices: named.map(({ name }) => ({ value: name })) },
  ]);
}
