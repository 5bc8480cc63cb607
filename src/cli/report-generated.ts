import { printJson } from "../input/outcome.ts";
import type { Generated } from "../scaffold/generate.ts";
import { count, printable, shortPath } from "./show.ts";

interface ReportFlags {
  readonly dryRun?: boolean;
  readonly json?: boolean;
}

/** Says what a template wrote, and where. `service` is what JSON adds for a spec or a .proto. */
export function reportGenerated(
  { root, plan, skippedHooks }: Generated,
  { dryRun = false, json }: ReportFlags,
  service?: object,
): void {
  const files = plan.entries.flatMap(({ kind, path }) => (kind === "folder" ? [] : [path])).sort();
  const hooks = printable(skippedHooks.join(", "));
  if (json) printJson({ root, dry_run: dryRun, files, skipped_hooks: skippedHooks, service });
  else if (dryRun) {
    for (const path of files) console.log(printable(path));
    console.error(`Would write ${count(files.length, "file")} to ${shortPath(root)}.`);
    if (hooks !== "") console.error(`Hooks may change that, and were not run: ${hooks}.`);
  } else {
    console.log(`Created ${shortPath(root)} from ${count(files.length, "file")}.`);
    if (hooks !== "") console.log(`Skipped hooks: ${hooks}.`);
  }
}
