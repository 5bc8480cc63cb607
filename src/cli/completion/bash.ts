import type { Place, Values } from "./places.ts";

/** It keeps to bash 3.2, which macOS has, and does not need the bash-completion package. */
export function bashScript(places: readonly Place[]): string {
  const values = places.flatMap(({ path, flags }) =>
    flags.flatMap(({ names, value }) =>
      value ? `    ${names.map((name) => `'${path} ${name}'`).join("|")}) ${offer(value)} ;;` : [],
    ),
  );
  const next = places.map(({ path, commands, flags, paths }) => {
    const choices = commands.map(({ name }) => name);
    return `    '${path}') ${offer({ choices, paths })} flags='${flags.flatMap(({ names }) => names).join(" ")}' ;;`;
  });
  return `# Sets what may follow a command, or a command and a flag. Fails for words that are neither.
_diecast_after() {
  case $1 in
${[...next, ...values].join("\n")}
    *) return 1 ;;
  esac
}

_diecast() {
  local word=\${COMP_WORDS[COMP_CWORD]} place=diecast flag= choices paths flags i each
  for ((i = 1; i < COMP_CWORD; i++)); do
    each=\${COMP_WORDS[i]}
    if [[ -n $flag ]]; then
      # Bash makes three words of --flag=value.
      [[ $each == = ]] || flag=
    elif _diecast_after "$place $each"; then
      if [[ $each == -* ]]; then flag=" $each"; else place="$place $each"; fi
    fi
  done
  _diecast_after "$place$flag"
  [[ -n $flag && $word == = ]] && word=
  [[ -z $flag && ($word == -* || -z $choices$paths) ]] && choices=$flags paths=

  COMPREPLY=()
  for each in $choices; do [[ $each == "$word"* ]] && COMPREPLY+=("$each"); done
  # Bash's own completion of paths knows its quoting best. Where that cannot be asked for, it is on throughout.
  compopt +o default 2>/dev/null
  case $paths in
    files) compopt -o default 2>/dev/null ;;
    folders) compopt -o dirnames 2>/dev/null ;;
  esac
  return 0
}

complete -o default -F _diecast diecast`;
}

function offer({ choices, paths }: Values): string {
  return `choices='${choices.join(" ")}' paths=${paths ?? ""}`;
}
