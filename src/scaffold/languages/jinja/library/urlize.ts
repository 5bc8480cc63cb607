import { asIndex, asText, native, optional } from "../python/functions.ts";
import { isTruthy, toList } from "../python/iterate.ts";
import { countItems } from "../python/meter.ts";
import { escapedText } from "../python/repr.ts";
import { space, splitWords, substring, textLength } from "../python/text.ts";
import type { Value } from "../python/values.ts";
import { atSite, type Filter, html } from "./library.ts";

interface LinkStyle {
  /** The longest address to show whole. */
  readonly limit: number | undefined;
  readonly attributes: string;
  readonly schemes: readonly string[];
}

const word = "\\p{L}\\p{N}_";
const label = `[${word}%-]`;
const hosts = [
  `(?:https?://|www\\.)(?:${label}+\\.)*(?:[a-z]{2,63}|xn--[${word}%]{2,59})`,
  `(?:${label}{2,63}\\.)+(?:com|net|int|edu|gov|org|info|mil)`,
  "https?://\\d{1,3}(?:\\.\\d{1,3}){3}",
  "https?://\\[(?:[\\da-f]{0,4}:){2}(?:[\\da-f]{0,4}:?){1,6}\\]",
];
const webAddress = `^(?:${hosts.join("|")})(?::\\d{1,5})?(?:[/?#].*)?$`;
const mailAddress = `^.+@[${word}][${word}.-]*\\.[${word}]+$`;

/** Turns the web and mail addresses in a text into links. */
export const urlize: Filter = atSite((site) =>
  native(
    "value trim_url_limit? nofollow? target? rel? extra_schemes?",
    (value, limit = null, nofollow = false, target = null, rel = null, schemes = null) => {
      const relations = new Set([...splitWords(asText(rel ?? "")), "noopener"]);
      if (isTruthy(nofollow)) relations.add("nofollow");
      const style: LinkStyle = {
        limit: optional(limit, asIndex),
        attributes: attribute("rel", [...relations].sort().join(" ")) + attribute("target", target),
        schemes: toList(schemes ?? []).map(asText),
      };
      const words = new RegExp(`(?:(?!${space})[^])+`, "g");
      return html(
        escapedText(value).replace(words, (text) => linkWord(text, style)),
        site,
      );
    },
  ),
);

function attribute(name: string, value: Value): string {
  return isTruthy(value) ? ` ${name}="${escapedText(value)}"` : "";
}

/** Brackets and stops around an address stay outside the link, unless they close one inside it. */
function linkWord(text: string, style: LinkStyle): string {
  // Finding the stops at the end can take a step for each pair of characters.
  countItems(text.length ** 2 / 1000);
  const [, head = "", core = "", stops = ""] = /^((?:[(<]|&lt;)*)(.*?)((?:[)>.,]|&gt;)*)$/.exec(text) ?? [];
  let [address, tail] = [core, stops];
  for (const [open, close] of [
    ["(", ")"],
    ["<", ">"],
    ["&lt;", "&gt;"],
  ] as const) {
    const opened = address.split(open).length - 1;
    if (opened < address.split(close).length) continue;
    const closing = tail
      .split(close)
      .slice(0, -1)
      .slice(0, opened)
      .map((part) => part + close)
      .join("");
    address += closing;
    tail = tail.slice(closing.length);
  }
  return head + link(address, style) + tail;
}

function link(address: string, { limit, attributes, schemes }: LinkStyle): string {
  if (new RegExp(webAddress, "iu").test(address)) {
    const shown =
      limit !== undefined && textLength(address) > limit ? `${substring(address, 0, limit)}...` : address;
    return `<a href="${/^https?:\/\//.test(address) ? "" : "https://"}${address}"${attributes}>${shown}</a>`;
  }
  const mail = address.replace(/^mailto:/, "");
  if (new RegExp(mailAddress, "u").test(mail) && (mail !== address || !/^www\.|^@|:/.test(mail))) {
    return `<a href="mailto:${mail}">${mail}</a>`;
  }
  const known = schemes.some((scheme) => address !== scheme && address.startsWith(scheme));
  return known ? `<a href="${address}"${attributes}>${address}</a>` : address;
}
