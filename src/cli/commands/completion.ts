import { Argument } from "commander";
import { CliCommand } from "../command.ts";
import { bashScript } from "../completion/bash.ts";
import { fishScript } from "../completion/fish.ts";
import { type Place, placesOf } from "../completion/places.ts";
import { powershellScript } from "../completion/powershell.ts";
import { zshScript } from "../completion/zsh.ts";
import { createProgram } from "../program.ts";
import { oneOf } from "../shared-options.ts";

const scripts = { bash: bashScript, zsh: zshScript, fish: fishScript, powershell: powershellScript };

export function createCommand(): CliCommand {
  const shells = Object.keys(scripts);
  return new CliCommand("completion")
    .usage(shells.join("|"))
    .addArgument(new Argument("<shell>", "your shell").choices(shells).argParser(oneOf("shell", shells)))
    .note("Put the line for your shell in the file that it reads at start.")
    .examples(
      'eval "$(diecast completion bash)"                               # ~/.bashrc',
      'eval "$(diecast completion zsh)"                                # ~/.zshrc',
      "diecast completion fish | source                                # config.fish",
      "diecast completion powershell | Out-String | Invoke-Expression  # $PROFILE",
    )
    .action(async (shell: keyof typeof scripts) => {
      const places: Place[] = placesOf(await createProgram());
      console.log(scripts[shell](places));
    });
}
