/** The command tree as the shells need it. Each script holds all of it, so that Tab starts no program. */
import type { CliCommand, Flag } from "../command.ts";

/** What a word may be: one of some choices, a path, or, with neither, any text. */
export interface Values {
  readonly choices: readonly string[];
  readonly paths: "files" | "folders" | undefined;
}

export interface PlaceFlag {
  readonly names: readonly string[];
  readonly help: string;
  /** A switch has none. */
  readonly value: Values | undefined;
}

/** Where on a command line one can be, with what may come next. */
export interface Place {
  /** The words that lead here, such as `diecast catalog add`. */
  readonly path: string;
  readonly commands: readonly { readonly name: string; readonly help: string }[];
  readonly flags: readonly PlaceFlag[];
  readonly paths: Values["paths"];
}

export function placesOf(command: CliCommand): Place[] {
  const { fullName: path, registeredArguments: operands } = command;
  const flags = command.listFlags().flatMap((flag) => (flag.isHidden ? [] : [placeFlag(flag)]));
  const children = command.commands as readonly CliCommand[];
  // The choices of a first argument, as in `keys create`, are completed as commands are.
  const actions = operands[0]?.argChoices ?? [];
  const commands = [
    ...children.map((child) => ({ name: child.name(), help: child.description() })),
    ...actions.map((name) => ({ name, help: "" })),
  ];
  const kinds = operands.map((operand) => pathsFor(operand.name()));
  return [
    { path, commands, flags, paths: kinds.includes("files") ? "files" : kinds.find(Boolean) },
    ...children.flatMap(placesOf),
    ...actions.map((name) => ({ path: `${path} ${name}`, commands: [], flags, paths: undefined })),
  ];
}

function placeFlag({ names, help, placeholder, choices = [] }: Flag): PlaceFlag {
  // Short aliases such as --dspwd would only crowd the list.
  const offered = names.filter((name, at) => at === 0 || !name.startsWith("--"));
  const value = placeholder === undefined ? undefined : { choices, paths: pathsFor(placeholder) };
  // Windows PowerShell would misread anything beyond ASCII.
  return { names: offered, help: help.replaceAll("…", "..."), value };
}

/** The help's word for a value says whether it is a path. */
function pathsFor(placeholder: string): Values["paths"] {
  if (/^(dir|output)$/.test(placeholder)) return "folders";
  return /\b(file|path|specs|source|template|datastore|names)\b/.test(placeholder) ? "files" : undefined;
}
