import { readFileSync } from "node:fs";
import { join } from "node:path";
import { projectRoot } from "../support/files.ts";

export interface Step {
  /** A code block's language, or "" for a note that stands alone. */
  language: string;
  code: string;
  /** What a `<!-- ci: … -->` comment just above it says. */
  note: string;
  /** The `text` block that follows it. */
  output?: string;
}

const pieces = /^(?:<!-- ci: (.*) -->\n)?(?:```(\w+)\n([\s\S]*?)^```$|((?:\|.*\n)+))|^<!-- ci: (.*) -->$/gm;

/** A page's code blocks in order. A table under the note "run" gives a step for each row's last cell. */
export function readPage(path: string) {
  const steps: Step[] = [];
  const text = readFileSync(join(projectRoot, path), "utf8");
  for (const [, note = "", language, code, table, alone] of text.matchAll(pieces)) {
    if (alone !== undefined) steps.push({ language: "", code: "", note: alone });
    else if (language === "text") steps.at(-1).output = code;
    else if (language !== undefined) steps.push({ language, code, note });
    else if (note === "run") {
      for (const [, command] of table.matchAll(/`([^`]+)` \|$/gm))
        steps.push({ language: "sh", code: command, note: "" });
    }
  }
  return steps;
}

/** Matches what holds the shown output. There `…` stands for anything, and any white space for any other. */
export function shownAs(output: string) {
  const escaped = output.trim().replace(/[$()*+.?[\\\]^{|}]/g, "\\$&");
  return new RegExp(escaped.replace(/\s*…\s*/g, "[^]*?").replace(/\s+/g, "\\s+"));
}

/** The file that a block's first line names, as in `# book.yaml`. */
export const fileOf = ({ code }: Step) => /^(?:#|\/\/) (\S+\.\w+)\n/.exec(code)?.[1];
