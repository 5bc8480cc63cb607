import type { z } from "zod";
import { suggest } from "../../../input/suggest.ts";
import type { TemplateError } from "../../languages/template-error.ts";
import { type JsonFile, readJsonFile } from "../json-file.ts";
import { diecastManifest } from "../markers.ts";
import { knownKeys, type Manifest, manifestSchema } from "./manifest-schema.ts";

/** A place in the manifest, for errors that show its line. */
export interface Place {
  at(...keys: PropertyKey[]): Place;
  error(reason: string): TemplateError;
}

export function readManifest(folder: string): { manifest: Manifest; place: Place } {
  const file = readJsonFile(folder, diecastManifest);
  const place = placeAt([], file);
  const { data: manifest, error } = manifestSchema.safeParse(file.content, { reportInput: true });
  if (manifest !== undefined) return { manifest, place };

  // A misspelt key also shows as a missing one, and the spelling is the news. A newer version explains both.
  const rank = ({ code, path }: z.core.$ZodIssue): number =>
    path[0] === "version" ? 0 : code === "unrecognized_keys" ? 1 : 2;
  const issue = error.issues.reduce((best, other) => (rank(other) < rank(best) ? other : best));
  throw explain(issue, place.at(...issue.path));
}

function placeAt(path: readonly PropertyKey[], file: JsonFile): Place {
  return {
    at: (...keys) => placeAt([...path, ...keys], file),
    error: (reason) => file.errorAt(path, path.length === 0 ? reason : `${path.join(".")}: ${reason}`),
  };
}

const typeNames = new Map([
  ["string", "text in quotes"],
  ["number", "a number"],
  ["boolean", "true or false"],
  ["array", "a list in [ ]"],
]);

function explain(issue: z.core.$ZodIssue, place: Place): TemplateError {
  switch (issue.code) {
    case "unrecognized_keys": {
      const [key = ""] = issue.keys;
      return place.at(key).error(`unknown key. ${suggest(key, knownKeys.get(issue.path.at(-2)) ?? [])}`);
    }
    case "invalid_type": {
      const wanted = typeNames.get(issue.expected) ?? "an object in { }";
      return place.error(
        issue.input === undefined ? `this is missing. Give ${wanted}.` : `expected ${wanted}.`,
      );
    }
    case "invalid_value":
      if (issue.values.length === 1) break;
      return place.error(`unknown value. ${suggest(String(issue.input), issue.values.map(String))}`);
    case "invalid_key":
      return place.error(`${issue.issues[0]?.message}.`);
    case "too_small":
      return place.error("this cannot be empty.");
  }
  return place.error(`${issue.message}.`);
}
