import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../input/input-error.ts";
import { tryGit } from "../git/run-git.ts";
import { markOf } from "../record/base.ts";
import type { Sides } from "./recover-base.ts";

export interface Merged {
  readonly lines: readonly string[];
  readonly conflicted: boolean;
}

export function sameLines(a: readonly string[], b: readonly string[]): boolean {
  return a.length === b.length && a.every((line, index) => line === b[index]);
}

/** Git's own three-way merge, with its markers. `scratch` is a folder to work in. */
export async function mergeLines(sides: Sides, scratch: string): Promise<Merged> {
  if (sameLines(sides.base, sides.ours)) return { lines: sides.theirs, conflicted: false };

  const names = ["ours", "base", "theirs"] as const;
  for (const name of names) writeFileSync(join(scratch, name), sides[name].join("\n"), "latin1");
  // The styles that show the base would show lines that we know only by fingerprint.
  const style = ["-c", "merge.conflictStyle=merge"];
  const labels = ["-L", "project", "-L", "base", "-L", "template"];
  const args = [...style, "merge-file", "--stdout", ...labels, ...names];
  const { status, stdout, stderr } = await tryGit(args, { cwd: scratch });
  // The status counts the conflicts, up to 127.
  if (status < 0 || status > 127) throw new InputError(`git merge-file failed: ${stderr}`);
  return { lines: stdout.toString("latin1").split("\n"), conflicted: status > 0 };
}

/** Joins merged lines, after `model`'s byte-order mark. Each ends as it does in `model`, or else as most lines do there. */
export function joinLines(lines: readonly string[], model: Buffer): Buffer {
  const mark = markOf(model);
  const ended = model.toString("latin1", mark.length).split("\n").slice(0, -1);
  const usual = ended.filter((line) => line.endsWith("\r")).length * 2 > ended.length ? "\r\n" : "\n";

  // Where line ends are mixed, equal lines may end differently, so each has a stack of its ends.
  const ends = new Map<string, string[]>();
  for (const line of ended.toReversed()) {
    const [text, end] = line.endsWith("\r") ? [line.slice(0, -1), "\r\n"] : [line, "\n"];
    if (!ends.has(text)) ends.set(text, []);
    ends.get(text)?.push(end);
  }
  const whole = lines.slice(0, -1).map((line) => line + (ends.get(line)?.pop() ?? usual));
  return Buffer.from(mark + whole.join("") + lines.at(-1), "latin1");
}
