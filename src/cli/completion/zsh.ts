import type { Place, PlaceFlag, Values } from "./places.ts";

/** It works both when it is evaluated and when it is saved as `_diecast` in a folder of `$fpath`. */
export function zshScript(places: readonly Place[]): string {
  return `#compdef diecast
${places.map(placeFunction).join("\n")}
if [[ $zsh_eval_context[-1] == loadautofunc ]]; then
  _diecast "$@"
else
  (( $+functions[compdef] )) || { autoload -Uz compinit && compinit }
  compdef _diecast diecast
fi`;
}

function placeFunction({ path, commands, flags, paths }: Place): string {
  const name = `_${path.replaceAll(" ", "_")}`;
  const rest =
    commands.length > 0
      ? ["1:command:->command", "*::word:->rest"]
      : [`*:argument:${action({ choices: [], paths })}`];
  const specs = [...flags.flatMap(flagSpecs), ...rest].map((spec) => ` \\\n    ${quote(spec)}`).join("");
  if (commands.length === 0) return `${name}() {\n  _arguments -S${specs}\n}`;
  return `${name}() {
  local curcontext=$curcontext state state_descr line
  local -A opt_args
  local -a names=(${commands.map(({ name: word, help }) => quote(help ? `${word}:${help}` : word)).join(" ")})
  _arguments -C${specs} && return
  case $state in
    command) _describe command names ;;
    rest) (( $+functions[${name}_$words[1]] )) && ${name}_$words[1] ;;
  esac
}`;
}

function flagSpecs({ names, help, value }: PlaceFlag): string[] {
  const description = `[${help.replace(/[[\]\\:]/g, "\\$&")}]`;
  // The star lets a flag be given again.
  return names.map((name) =>
    value
      ? `*${name}${name.startsWith("--") ? "=" : "+"}${description}:value:${action(value)}`
      : name + description,
  );
}

function action({ choices, paths }: Values): string {
  return paths === undefined ? `(${choices.join(" ")})` : { files: "_files", folders: "_files -/" }[paths];
}

function quote(text: string): string {
  return `'${text.replaceAll("'", "'\\''")}'`;
}
