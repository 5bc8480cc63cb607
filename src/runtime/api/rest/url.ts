import { quote, ServiceError } from "../../schema/service-error.ts";

/** A request's URL, still percent-encoded: a path must be split before it is decoded. */
export function splitUrl(url: string): { path: string; query: string } {
  // Node gives one character for each byte, and some clients send UTF-8 unencoded.
  const encoded = url.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16)}`);
  const mark = encoded.indexOf("?");
  return mark < 0
    ? { path: encoded, query: "" }
    : { path: encoded.slice(0, mark), query: encoded.slice(mark + 1) };
}

export function decode(text: string): string {
  if (!text.includes("%")) return text;
  try {
    return decodeURIComponent(text);
  } catch {
    throw new ServiceError(
      "INVALID_ARGUMENT",
      `${quote(text)} in the URL is not encoded UTF-8. Write % as %25.`,
    );
  }
}

/** Unlike URLSearchParams, this refuses what it cannot decode. */
export function parseQuery(query: string): Map<string, string[]> {
  const parameters = new Map<string, string[]>();
  for (const pair of query.replaceAll("+", " ").split("&")) {
    if (pair === "") continue;
    const [name = "", ...value] = pair.split("=").map(decode);
    parameters.set(name, [...(parameters.get(name) ?? []), value.join("=")]);
  }
  return parameters;
}
