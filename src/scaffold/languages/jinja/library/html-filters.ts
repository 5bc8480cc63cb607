import { createRequire } from "node:module";
import { asDict, asText, native } from "../python/functions.ts";
import { isTruthy, iterableOf, toPairs } from "../python/iterate.ts";
import { toJson } from "../python/json.ts";
import { escapedText, escapeHtml, repr, str } from "../python/repr.ts";
import { splitWords } from "../python/text.ts";
import { Fault, Markup, textOf, Undefined, type Value } from "../python/values.ts";
import { atSite, type Filter, html } from "./library.ts";
import { urlize } from "./urlize.ts";

/** Turns `&amp;` and its kind into characters. The table is large, so it is loaded only when one is met. */
export function decodeEntities(text: string): string {
  if (!text.includes("&")) return text;
  const entities: typeof import("entities/decode") = createRequire(import.meta.url)("entities/decode");
  return entities.decodeHTML(text);
}

function stripTags(value: Value): string {
  // What follows an unclosed tag or comment stays, so that is matched too, to be put back.
  const text = str(value).replace(/<!--.*?-->|<(?!!--)[^>]*>|(<.*)/gs, "$1");
  return decodeEntities(splitWords(text).join(" "));
}

function percentEncode(value: Value): string {
  const escapeByte = (byte: string): string =>
    `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
  return Buffer.from(str(value))
    .toString("latin1")
    .replace(/[^\w.~-]/g, escapeByte);
}

function urlEncode(value: Value): string {
  if (textOf(value) !== undefined || !iterableOf(value)) return percentEncode(value).replaceAll("%2F", "/");
  const pairs = toPairs(value).map((pair) => pair.map(percentEncode).join("="));
  return pairs.join("&").replaceAll("%20", "+");
}

function xmlAttributes(value: Value, autospace: Value = true): string {
  const attributes = asDict(value)
    .entries()
    .filter(([, item]) => item !== null && !(item instanceof Undefined))
    .map(([name, item]) => {
      if (/[\t-\r />=]/.test(asText(name))) throw new Fault(`${repr(name)} cannot be an attribute's name.`);
      return ` ${escapedText(name)}="${escapedText(item)}"`;
    });
  return attributes.join("").slice(isTruthy(autospace) ? 0 : 1);
}

/** JSON that can stand in a script element or a single-quoted attribute. */
function safeJson(value: Value, indent: Value = null): Markup {
  const json = toJson(value, { indent, sortKeys: true });
  return new Markup(json.replace(/[<>&']/g, (character) => `\\u00${character.charCodeAt(0).toString(16)}`));
}

export const htmlFilters: Record<string, Filter> = {
  e: native("s", escapeHtml),
  escape: native("s", escapeHtml),
  forceescape: native("value", (value) => escapeHtml(str(value))),
  safe: native("value", (value) => new Markup(str(value))),
  striptags: native("value", stripTags),
  tojson: native("value indent?", safeJson),
  urlencode: native("value", urlEncode),
  urlize,
  xmlattr: atSite((site) =>
    native("d autospace?", (value, autospace) => html(xmlAttributes(value, autospace), site)),
  ),
};
