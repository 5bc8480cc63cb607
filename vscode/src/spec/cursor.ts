// Where in a spec an offset is, in text that is half typed.
import { findNodeAtLocation, getLocation, parseTree } from "jsonc-parser";
import { isMap, isPair, isScalar, isSeq, parseDocument, visit } from "yaml";
import type { Syntax } from "./recognise.ts";
import type { Path } from "./schema.ts";

export interface Cursor {
  /** For a key, the way to its object. For a value, the way to itself. */
  readonly path: Path;
  readonly isKey: boolean;
  /** The object's other keys. */
  readonly siblings: readonly string[];
  /** The word under the cursor, which may be empty. In JSON, `start` and `end` take in its quotes. */
  readonly word: string;
  readonly start: number;
  readonly end: number;
  /** A key that is complete but for its name. */
  readonly hasColon: boolean;
}

export function cursorAt(text: string, offset: number, syntax: Syntax): Cursor | undefined {
  let [start, end] = [offset, offset];
  while (/[\w$]/.test(text.charAt(start - 1))) start--;
  while (/[\w$]/.test(text.charAt(end))) end++;
  const word = text.slice(start, end);
  const isQuoted = /["']/.test(text.charAt(start - 1));
  const closed = isQuoted && text[end] === text[start - 1] ? end + 1 : end;
  const hasColon = /^[ \t]*:/.test(text.slice(closed, closed + 80));

  if (syntax === "json") {
    const opened = isQuoted ? start - 1 : start;
    const place = placeInJson(`${text.slice(0, opened)}"${mark}"${text.slice(closed)}`, opened + 1);
    return place && { ...place, word, start: opened, end: closed, hasColon };
  }
  // Without its colon, a key on a line of its own would be read as more of the value above.
  const startsLine = /^[ \t-]*$/.test(text.slice(text.lastIndexOf("\n", start - 1) + 1, start));
  const place = placeInYaml(
    text.slice(0, start) + mark + (startsLine && !hasColon ? ": " : "") + text.slice(end),
  );
  return place && { ...place, word, start, end, hasColon: hasColon || isQuoted };
}

/** Put in the word's place, so that the parser finds something there, even where nothing is typed yet. */
const mark = "__cursor__";

type Place = Pick<Cursor, "path" | "isKey" | "siblings">;

function placeInJson(text: string, offset: number): Place | undefined {
  const { path, isAtPropertyKey: isKey, previousNode } = getLocation(text, offset);
  // In a comment, or in the middle of a longer text.
  if (previousNode?.value !== mark) return undefined;
  if (!isKey) return { path, isKey, siblings: [] };
  const tree = parseTree(text);
  const object = tree && findNodeAtLocation(tree, path.slice(0, -1));
  const siblings = object?.children?.map(({ children }) => String(children?.[0]?.value)) ?? [];
  return { path: path.slice(0, -1), isKey, siblings };
}

function placeInYaml(text: string): Place | undefined {
  let place: Place | undefined;
  visit(parseDocument(text), {
    Scalar(role, node, above) {
      if (node.value !== mark) return undefined;
      const chain = [...above, node];
      const path = chain.flatMap((parent, index): Path => {
        if (isSeq(parent)) return [parent.items.indexOf(chain[index + 1])];
        return isPair(parent) && parent.key !== node ? [nameOf(parent.key)] : [];
      });
      const object = above.at(-2);
      const siblings = isMap(object) ? object.items.map(({ key }) => nameOf(key)) : [];
      place = { path, isKey: role === "key", siblings };
      return visit.BREAK;
    },
  });
  return place;
}

function nameOf(key: unknown): string {
  return isScalar(key) ? String(key.value) : "";
}
