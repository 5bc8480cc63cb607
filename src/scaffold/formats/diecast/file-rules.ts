import picomatch from "picomatch";
import { isNil, isTrue, sortedEntries, typeName, type Value } from "../../languages/go-template/values.ts";
import { normalPath } from "../../paths.ts";
import type { Output, Treatment } from "../go-files.ts";
import type { Compiled, Data, Language } from "./language.ts";
import type { Place } from "./manifest.ts";
import type { FileRule } from "./manifest-schema.ts";

export interface Rule {
  readonly place: Place;
  matches(path: string): boolean;
  /** The data of each output that the rule makes of an entry: none, the same, or one for each item. */
  readonly expand: Compiled<Data[]>;
  readonly rename: Compiled<string> | undefined;
  readonly flags: Flags;
}

type Flags = Pick<FileRule, "copy" | "base64" | "executable" | "replace">;

export function compileRule(rule: FileRule, place: Place, language: Language): Rule {
  const { match, when = "true", each, as: itemKey = "item", rename, ...flags } = rule;
  if (each === undefined && rule.as !== undefined)
    throw place.at("as").error('this needs an "each" beside it.');
  const pattern = normalPath(match);
  if (pattern === "") throw place.at("match").error("this names no file or folder. To match all, write **.");
  const matchesGlob = picomatch(pattern, { dot: true });
  const applies = language.expression(when, place.at("when"));
  const collection = each === undefined ? undefined : language.expression(each, place.at("each"));

  function repeat(data: Data): Data[] {
    if (collection === undefined) return [data];
    return itemsOf(collection(data), place.at("each")).map((item) => new Map(data).set(itemKey, item));
  }
  return {
    place,
    // A name that is a template has braces, which a glob would read as its own.
    matches: (path) => path === pattern || matchesGlob(path),
    expand: (data) => repeat(data).filter((each) => isTrue(applies(each))),
    rename: rename === undefined ? undefined : language.text(rename, place.at("rename")),
    flags,
  };
}

function itemsOf(collection: Value, place: Place): Value[] {
  if (isNil(collection)) return [];
  if (Array.isArray(collection)) return collection;
  if (collection instanceof Map) return sortedEntries(collection).map(([, item]) => item);
  throw place.error(`expected a list or a map, but got ${typeName(collection)}.`);
}

/** What holds for the entries of one folder. */
interface Setting {
  readonly language: Language;
  readonly leftOut: readonly string[];
  readonly rules: readonly Rule[];
  readonly data: Data;
  readonly flags: Flags;
}

/** A rule applies once, at the highest entry that it matches. Its item and flags then hold for all below. */
export function applyRules(setting: Setting): Treatment {
  const { language, leftOut } = setting;
  return ({ name, path }) => {
    if (leftOut.includes(path)) return [];
    const matched = setting.rules.filter((rule) => rule.matches(path));
    const rules = setting.rules.filter((rule) => !matched.includes(rule));
    const flags = matched.reduce((merged, rule) => Object.assign(merged, rule.flags), { ...setting.flags });
    const rename = matched.findLast((rule) => rule.rename !== undefined)?.rename;

    const outputs = matched.reduce((all, rule) => all.flatMap(rule.expand), [setting.data]);
    return outputs.map((data): Output => {
      const render = language.renderer(data);
      return {
        name: rename?.(data) ?? render(name, path),
        render: flags.copy ? undefined : render,
        inside: applyRules({ ...setting, rules, data, flags }),
        base64: flags.base64,
        executable: flags.executable,
        replace: flags.replace,
      };
    });
  };
}
