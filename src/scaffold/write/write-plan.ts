import type { Plan, PlannedFile, PlannedLink } from "../template.ts";
import type { Workspace } from "../workspace.ts";
import type { Journal } from "./journal.ts";

export type OutputFile = PlannedFile | PlannedLink;

/** What a template made, once its hooks have had their say. */
export interface Output {
  readonly files: ReadonlyMap<string, OutputFile>;
  /** The paths that hooks added, changed or removed. */
  readonly hooked: readonly string[];
}

export function hasHooks({ before = [], after = [] }: Plan): boolean {
  return before.length + after.length > 0;
}

/** Writes a checked plan, with its hooks around it. */
export async function writePlan(plan: Plan, journal: Journal, workspace: Workspace): Promise<Output> {
  if (hasHooks(plan)) {
    const { writeWithHooks } = await import("./hooks.ts");
    return writeWithHooks(plan, journal, workspace);
  }
  journal.write(plan.entries);
  return { files: plannedFiles(plan), hooked: [] };
}

/** The project's files and links, by path. What a kept `.git` holds is git's, not the project's. */
export function plannedFiles({ entries }: Plan): Map<string, OutputFile> {
  return new Map(
    entries.flatMap((entry) =>
      entry.kind === "folder" || /^\.git(\/|$)/.test(entry.path) ? [] : [[entry.path, entry] as const],
    ),
  );
}
