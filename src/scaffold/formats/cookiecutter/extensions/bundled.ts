/** The extensions that Cookiecutter gives every template. */
import { randomInt, randomUUID } from "node:crypto";
import type { Extension } from "../../../languages/jinja/extensions.ts";
import { asIndex, asText, callable, type Native, native } from "../../../languages/jinja/python/functions.ts";
import { isTruthy } from "../../../languages/jinja/python/iterate.ts";
import { toJson } from "../../../languages/jinja/python/json.ts";
import { countItems } from "../../../languages/jinja/python/meter.ts";
import type { Value } from "../../../languages/jinja/python/values.ts";
import type { Expression } from "../../../languages/jinja/syntax/ast.ts";
import type { TagParser } from "../../../languages/jinja/syntax/parse.ts";
import { parseExpression } from "../../../languages/jinja/syntax/parse-expression.ts";
import { shift, timeIn } from "./clock.ts";
import { slugify } from "./slugify.ts";
import { strftime } from "./strftime.ts";

type BundledName = "jsonify" | "slugify" | "random_ascii_string" | "uuid4" | "now";

export function bundledFunctions(now: Date): Record<BundledName, Native> {
  return {
    jsonify: native("obj indent?", (value, indent = 4n) => toJson(value, { indent, sortKeys: true })),
    slugify,
    random_ascii_string: native("length punctuation?", randomText),
    uuid4: native("", () => randomUUID()),
    now: native("zone format sign? offset?", (zone, format, sign = "+", offset = null) => {
      const time = timeIn(asText(zone ?? "local"), now);
      const shifted = offset === null ? time : shift(time, asText(offset), sign === "-" ? -1 : 1);
      return strftime(shifted, asText(format ?? "%Y-%m-%d"));
    }),
  };
}

export function bundledExtensions(time: Date): Extension {
  const { jsonify, slugify, random_ascii_string, uuid4, now } = bundledFunctions(time);
  return {
    filters: { jsonify, slugify },
    globals: { random_ascii_string, uuid4 },
    tags: { now: nowTag(now) },
  };
}

/** `{% now 'utc' + 'hours=2', '%H:%M' %}`. The sign is part of the tag's syntax, and adds no text. */
function nowTag(now: Native): TagParser {
  return ({ tokens }, { at }) => {
    const constant = (value: Value): Expression => ({ kind: "constant", value, at });
    const zone = parseExpression(tokens);
    const format = tokens.skip(",") ? parseExpression(tokens) : constant(null);
    const isShifted = zone.kind === "arithmetic" && (zone.operator === "+" || zone.operator === "-");
    const values = isShifted ? [zone.left, format, constant(zone.operator), zone.right] : [zone, format];
    const args = values.map((value) => ({ label: undefined, value }));
    return { kind: "print", value: { kind: "call", callee: constant(callable(now)), args, at }, at };
  };
}

const letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
const punctuation = "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~";

function randomText(length: Value, withPunctuation: Value = false): string {
  const alphabet = isTruthy(withPunctuation) ? letters + punctuation : letters;
  countItems(Math.max(0, asIndex(length)));
  return Array.from({ length: asIndex(length) }, () => alphabet[randomInt(alphabet.length)]).join("");
}
