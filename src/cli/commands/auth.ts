import { likelyFlags } from "../../input/unknown-flag.ts";
import { CliCommand } from "../command.ts";

/** A password may start with a dash, and the complaint about an unknown flag would print it. */
class AuthCommand extends CliCommand {
  protected override readRest(words: readonly string[]): string[] {
    const [flag = ""] = words[0]?.split("=") ?? [];
    if (flag.startsWith("--") && likelyFlags(flag, ["--git-host"]).length > 0) throw this.unknownFlag(flag);
    return [...words];
  }
}

export function createCommand(): CliCommand {
  return new AuthCommand("auth")
    .argument("<user>")
    .argument("[password]", "without it, you are asked, or it is read from standard input")
    .option("--git-host <host>", "the server that they are for")
    .examples("diecast auth ann --git-host git.example.com")
    .action(async (username: string, given: string | undefined, flags: { gitHost?: string }) => {
      const { anyHost, hostOf, saveCredentials } = await import("../../scaffold/git/credentials.ts");
      const { readSecret } = await import("../read-secret.ts");
      const host = flags.gitHost === undefined ? anyHost : hostOf(flags.gitHost);
      saveCredentials(host, { username, password: given ?? (await readSecret("Password")) });
      const reach =
        host === anyHost
          ? "GitHub, GitLab, Bitbucket, and any server that you push to or --trust.\nFor one server alone, use --git-host"
          : host;
      console.log(`Saved the credentials for ${reach}.`);
    });
}
