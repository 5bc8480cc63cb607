import { type ConsentLog, type ConsentOptions, createConsent } from "./consent.ts";
import { requireFormat } from "./formats/formats.ts";
import type { FetchedSource } from "./sources/fetch-source.ts";
import type { Template, Value } from "./template.ts";
import type { Workspace } from "./workspace.ts";

export interface OpenOptions extends ConsentOptions {
  readonly keepGit?: boolean | undefined;
  /** For the template to see beside the answers. Never recorded. */
  readonly data?: ReadonlyMap<string, Value> | undefined;
  readonly now?: Date | undefined;
}

export interface OpenedTemplate {
  readonly template: Template;
  readonly format: string;
  readonly consent: ConsentLog;
}

/** Reads a fetched template in whatever format it has. It can be used until the workspace closes. */
export async function openTemplate(
  { folder, root, name, origin, builtIn }: FetchedSource,
  options: OpenOptions,
  workspace: Workspace,
  consent: ConsentLog = createConsent({ ...options, trust: options.trust || builtIn }),
): Promise<OpenedTemplate> {
  const format = requireFormat(folder, name);
  const read = await format.load();
  const template = await read(folder, {
    ...workspace,
    source: name,
    ref: origin.ref,
    sourceRoot: root,
    now: options.now ?? new Date(),
    keepGit: options.keepGit ?? false,
    data: options.data ?? new Map(),
    consent,
  });
  return { template, format: format.name, consent };
}
