import { existsSync } from "node:fs";
import { z } from "zod";
import { InputError } from "../input/input-error.ts";
import { readDocument } from "../input/read-document.ts";
import { asFolder, fileIn, foldersAbove, show } from "./locations.ts";

export interface BufWorkspace {
  /** The folders that import paths start from. */
  readonly roots: readonly URL[];
  /** Modules that buf would download from its registry. */
  readonly deps: readonly string[];
}

const paths = z.array(z.string()).nullish();
const configuration = z
  .object({
    modules: z.array(z.object({ path: z.string().default(".") })).nullish(),
    directories: paths,
    build: z.object({ roots: paths }).nullish(),
    deps: paths,
  })
  .nullable();

/** What the nearest `buf.yaml` (v1beta1, v1 or v2) and `buf.work.yaml` above a file say about imports. */
export function bufWorkspaceOf(file: URL): BufWorkspace {
  const folders = file.protocol === "file:" ? foldersAbove(file) : [];
  const found = ["buf.yaml", "buf.work.yaml"].flatMap((name) => {
    const folder = folders.find((it) => existsSync(fileIn(it, name)));
    return folder === undefined ? [] : [readConfiguration(folder, name)];
  });
  return { roots: found.flatMap(({ roots }) => roots), deps: found.flatMap(({ deps }) => deps) };
}

function readConfiguration(folder: URL, name: string): BufWorkspace {
  const document = readDocument(show(fileIn(folder, name)));
  const { data, error } = configuration.safeParse(document.value ?? null);
  const [issue] = error?.issues ?? [];
  if (issue !== undefined)
    throw new InputError(`${document.place(issue.path as string[])}: ${issue.message}.`);
  const roots = data?.modules?.map(({ path }) => path) ?? data?.directories ?? data?.build?.roots ?? ["."];
  return { roots: roots.map((path) => asFolder(fileIn(folder, path))), deps: data?.deps ?? [] };
}
