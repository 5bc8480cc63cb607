/**
 * Finds what a template makes differently on every run: dates, random keys, the project's own path,
 * and stand-ins for secrets. It renders a second time, at another date and place, and compares.
 */
import { join } from "node:path";
import { withholdSecrets } from "../answers/secrets.ts";
import { linesOf, type Shape } from "../record/base.ts";
import type { Workspace } from "../workspace.ts";
import { bytesOf } from "../write/project-file.ts";
import type { OutputFile } from "../write/write-plan.ts";
import { type Rendered, type Rendering, renderAside } from "./render-aside.ts";
import { scriptDates } from "./script-dates.ts";
import { fits, shapeOf } from "./shapes.ts";

export interface Volatile {
  /** The rendered files. One with a date in its name has the name that it had in the base. */
  readonly files: ReadonlyMap<string, OutputFile>;
  /** By path and line index. */
  readonly shapes: ReadonlyMap<string, ReadonlyMap<number, Shape>>;
  /** Files that differ, and cannot be compared by line. */
  readonly wholes: ReadonlySet<string>;
}

/** 400 days and 13:31:31, which changes every field of a date and a time. */
const later = Date.UTC(1971, 1, 5, 13, 31, 31);

export async function findVolatile(
  first: Rendered,
  rendering: Rendering,
  basePaths: readonly string[],
  workspace: Workspace,
): Promise<Volatile> {
  const second = await renderAside(
    {
      ...rendering,
      recorded: withholdSecrets(first.answers),
      prompter: undefined,
      now: new Date(Date.now() + later),
      root: join(workspace.tempFolder(), "elsewhere"),
    },
    workspace,
  );
  const datedShape = scriptDates(rendering);
  const twinPaths = pairPaths(first, second);
  const unclaimed = new Set(basePaths.filter((path) => !first.files.has(path)));

  const volatile = { files: new Map<string, OutputFile>(), shapes: new Map(), wholes: new Set<string>() };
  for (const [rendered, file] of first.files) {
    const twinPath = twinPaths.get(rendered);
    const path = (twinPath && [...unclaimed].find((old) => fitsPath(old, rendered, twinPath))) || rendered;
    unclaimed.delete(path);
    volatile.files.set(path, { ...file, path });

    const twin = second.files.get(twinPath ?? rendered) ?? file;
    const [lines, twinLines] = [linesOf(file), linesOf(twin)];
    if (lines === undefined || twinLines === undefined) {
      if (!bytesOf(file).equals(bytesOf(twin))) volatile.wholes.add(path);
    } else if (lines.length === twinLines.length) {
      const shapes = lines.flatMap((line, index) => {
        const shape = line === twinLines[index] ? datedShape(line) : shapeOf(line, twinLines[index] ?? "");
        return shape === undefined ? [] : [[index, shape] as const];
      });
      volatile.shapes.set(path, new Map(shapes));
    }
  }
  return volatile;
}

/** For each file whose name differs between the two runs, its name in the second. */
function pairPaths(first: Rendered, second: Rendered): Map<string, string | undefined> {
  const onlyIn = (one: Rendered, other: Rendered): string[] =>
    [...one.files.keys()].filter((path) => !other.files.has(path));
  const [paths, twins] = [onlyIn(first, second), onlyIn(second, first)];
  return new Map(paths.length === twins.length ? paths.map((path, index) => [path, twins[index]]) : []);
}

function fitsPath(old: string, path: string, twin: string): boolean {
  const spaced = (text: string): string => text.replace(/[-_.]/g, " ");
  return fits(spaced(old), shapeOf(spaced(path), spaced(twin)));
}
