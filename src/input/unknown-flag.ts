import { UsageError } from "./input-error.ts";
import { closest } from "./suggest.ts";

/** The flags among `known` that `typed` is likely meant for. All have their dashes. */
export function likelyFlags(typed: string, known: readonly string[]): string[] {
  const name = typed.replace(/^-+/, "").toLowerCase();
  // Any letter is one edit from any other.
  const names = name.length < 2 ? [] : known.flatMap((flag) => /^--(.+)/.exec(flag)?.[1] ?? []);
  // A whole word of a flag is no typo: --port is nearer to --http-port than to --host.
  const byWord = names.filter((it) => it.split("-").includes(name));
  const byStart = names.filter((it) => name.length > 2 && (it.startsWith(name) || name.startsWith(it)));
  const bySpelling = [closest(name, names) ?? []].flat();
  const best = [names.filter((it) => it === name), byWord, bySpelling, byStart].find((it) => it.length > 0);
  return (best ?? []).map((it) => `--${it}`);
}

/** `advice` takes the place of a suggestion. No value is shown, since it may be a secret. */
export function unknownFlag(typed: string, known: readonly string[], advice?: string): UsageError {
  const matches = likelyFlags(typed, known);
  const hint = matches.length === 0 ? "See --help for the flags." : `Did you mean ${matches.join(" or ")}?`;
  // A flag and its value that were quoted together arrive as one name.
  return new UsageError(`Unknown flag ${typed.replace(/\s.*/s, " …")}. ${advice ?? hint}`);
}

export function missingValue(flag: string, placeholder: string): UsageError {
  return new UsageError(`${flag} needs a value, as in ${flag} <${placeholder}>.`);
}
