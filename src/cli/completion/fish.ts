import type { Place, Values } from "./places.ts";

export function fishScript(places: readonly Place[]): string {
  const rules = places.flatMap(({ path, commands, flags, paths }) => {
    const parts = [
      ...commands.map(({ name, help }) => `-a ${name} -d ${quote(help)}`),
      ...flags.map(({ names, help, value }) => {
        const forms = names.map((name) =>
          name.startsWith("--") ? `-l ${name.slice(2)}` : `-s ${name.slice(1)}`,
        );
        return [...forms, ...(value ? ["-r", offer(value)] : []), "-d", quote(help)].join(" ");
      }),
      ...(paths ? [offer({ choices: [], paths })] : []),
    ];
    return parts.map((part) => `complete -c diecast -n '__diecast_at ${path}' ${part}`);
  });
  return `# Whether the commands on the line so far are exactly these.
function __diecast_at
    set -l place diecast
    for word in (commandline -opc)[2..-1]
        contains -- "$place $word" ${places.map(({ path }) => quote(path)).join(" ")}
        and set place "$place $word"
    end
    test "$place" = "$argv"
end

complete -c diecast -e
complete -c diecast -f
${rules.join("\n")}`;
}

function offer({ choices, paths }: Values): string {
  if (paths === "files") return "-F";
  return `-f -a ${quote(paths === "folders" ? "(__fish_complete_directories)" : choices.join(" "))}`;
}

function quote(text: string): string {
  return `'${text.replace(/['\\]/g, "\\$&")}'`;
}
