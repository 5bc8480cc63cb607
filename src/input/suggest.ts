import { distance } from "fastest-levenshtein";

/** Longer words are no typos, and comparing them would cost time that a sender controls. */
const longestWord = 100;

/** The candidate that `word` is most likely a misspelling of, if any is close. */
export function closest(word: string, candidates: Iterable<string>): string | undefined {
  if (word.length > longestWord) return undefined;
  let best: string | undefined;
  // Two edits cover swapped letters, but would turn any very short word into any other.
  let allowed = word.length <= 3 ? 1 : Math.max(2, Math.floor(word.length / 3));
  for (const candidate of candidates) {
    const edits = distance(word.toLowerCase(), candidate.toLowerCase());
    if (edits > allowed) continue;
    best = candidate;
    allowed = edits - 1;
  }
  return best;
}

/** A sentence to follow "unknown …": the likely word, or else the choices. */
export function suggest(word: string, candidates: readonly string[]): string {
  const match = closest(word, candidates);
  if (match !== undefined) return `Did you mean "${match}"?`;
  if (candidates.length === 0) return "None is expected here.";
  const shown = candidates.slice(0, 30).join(", ");
  return `Use one of: ${shown}${candidates.length > 30 ? ", …" : "."}`;
}
