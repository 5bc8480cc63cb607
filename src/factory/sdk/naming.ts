import { InputError } from "../../input/input-error.ts";
import type { Language } from "./languages.ts";

/** Gives each item its wanted name, numbered if an earlier item has that name. */
export function uniqueNames<Item>(items: Iterable<Item>, wanted: (item: Item) => string): Map<Item, string> {
  const names = new Map<Item, string>();
  const taken = new Set<string>();
  for (const item of new Set(items)) {
    let name = wanted(item);
    for (let count = 2; taken.has(name.toLowerCase()); count++) name = `${wanted(item)}${count}`;
    taken.add(name.toLowerCase());
    names.set(item, name);
  }
  return names;
}

export function badName(language: Language, name: string, example: string): InputError {
  return new InputError(
    `"${name}" cannot be the package's name. Give one such as --name ${language}=${example}.`,
  );
}
