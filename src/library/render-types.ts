export interface RenderOptions {
  /** The project's folder. */
  readonly dir: string;
  /** By the questions' names. A question without an answer takes its default. */
  readonly answers?: Readonly<Record<string, unknown>> | undefined;
  /** The template's folder within its source. */
  readonly directory?: string | undefined;
  /** Uses the cached template, and not the network. */
  readonly offline?: boolean | undefined;
  /** Lets the template's scripts and hooks run, as you. Without it, a template that has any is refused. */
  readonly trust?: boolean | undefined;
  /** False skips the template's hooks, and so needs no `trust` for them. */
  readonly hooks?: boolean | undefined;
  /** Writes into a folder that is not empty. */
  readonly overwrite?: boolean | undefined;
  /** Gives the files, but writes nothing and runs no hook. */
  readonly dryRun?: boolean | undefined;
  /** Gets each warning. Without it, they are dropped. */
  readonly warn?: ((message: string) => void) | undefined;
}

export interface Rendered {
  /** The project's folder, as an absolute path. */
  readonly dir: string;
  /** The files that the template renders to, in the order of their paths, as they are before any hook. */
  readonly files: readonly RenderedFile[];
  /** The names of the hooks that did not run. */
  readonly skippedHooks: readonly string[];
}

export interface RenderedFile {
  /** From the project's folder, with `/` on every system. */
  readonly path: string;
  readonly content: Uint8Array;
  /** Its permission bits. */
  readonly mode: number;
}
