import type { Place } from "./places.ts";

/** Where a completer offers nothing, PowerShell completes paths by itself. */
export function powershellScript(places: readonly Place[]): string {
  const entries = places.flatMap(({ path, commands, flags }) => [
    entry(path, [...commands.map(({ name }) => name), ...flags.flatMap(({ names }) => names)]),
    ...flags.flatMap(({ names, value }) =>
      value ? names.map((name) => entry(`${path} ${name}`, value.choices)) : [],
    ),
  ]);
  return `Register-ArgumentCompleter -Native -CommandName diecast -ScriptBlock {
    param($word, $ast, $cursor)
    # What may follow a command, or a command and a flag.
    $after = @{
${entries.join("\n")}
    }
    $place = 'diecast'
    $flag = ''
    foreach ($element in $ast.CommandElements | Select-Object -Skip 1) {
        if ($element.Extent.EndOffset -ge $cursor) { break }
        $each = $element.Extent.Text
        if ($flag) { $flag = '' }
        elseif ($after.ContainsKey("$place $each")) {
            if ($each.StartsWith('-')) { $flag = " $each" } else { $place = "$place $each" }
        }
    }
    $after["$place$flag"] |
        Where-Object { $_.StartsWith($word) -and $_.StartsWith('-') -eq $word.StartsWith('-') } |
        ForEach-Object { [System.Management.Automation.CompletionResult]::new($_) }
}`;
}

function entry(key: string, words: readonly string[]): string {
  return `        '${key}' = @(${words.map((word) => `'${word}'`).join(", ")})`;
}
