import { posix } from "node:path";
import { InputError } from "../../input/input-error.ts";
import { isRecordPath, normalPath, pathProblem } from "../paths.ts";
import type { Plan, PlannedEntry, PlannedLink } from "../template.ts";

interface CheckOptions {
  readonly keepGit?: boolean | undefined;
  warn(message: string): void;
}

/** The plan with one entry a path, all of them safe to write. No format is relied on for that. */
export function checkPlan(plan: Plan, { keepGit, warn }: CheckOptions): Plan {
  const entries = new Map<string, PlannedEntry>();
  for (const entry of plan.entries) {
    const problem = pathProblem(keepGit ? entry.path.replace(/^\.git(\/|$)/, "") : entry.path);
    if (problem !== undefined) throw new InputError(`The path ${JSON.stringify(entry.path)} ${problem}.`);
    const path = normalPath(entry.path);
    // A template that was itself generated has a record of its own, which is not the project's.
    if (path === "" || isRecordPath(path)) continue;
    if (entry.kind === "link" && !staysInside({ ...entry, path })) {
      warn(`${path} is left out: it links to ${entry.target}, outside the project.`);
      continue;
    }
    entries.set(path, { ...entry, path });
  }

  for (const path of entries.keys()) {
    for (let above = posix.dirname(path); above !== "."; above = posix.dirname(above)) {
      const kind = entries.get(above)?.kind ?? "folder";
      if (kind !== "folder")
        throw new InputError(`The template makes ${above} a ${kind}, and puts ${path} in it.`);
    }
  }
  return { ...plan, entries: [...entries.values()] };
}

function staysInside({ path, target }: PlannedLink): boolean {
  // After a name, which may itself be a link, nothing can be told about where `..` leads.
  const descent = target.replace(/^(\.\.?(\/+|$))*/, "");
  const destination = posix.join(posix.dirname(path), target);
  return target !== "" && pathProblem(descent) === undefined && pathProblem(destination) === undefined;
}
