import type { Command } from "commander";

export function addAuthCommand(program: Command): void {
  program
    .command("auth")
    .description("keep a user name and password for git servers")
    .argument("<user>")
    .argument("[password]", "without it, you are asked, or it is read from standard input")
    .option("--host <host>", "the server that they are for")
    // A password may start with a dash, and the complaint about an unknown option would print it.
    .allowUnknownOption()
    .action(async (username: string, given: string | undefined, flags: { host?: string }) => {
      const { anyHost, hostOf, saveCredentials } = await import("../scaffold/git/credentials.ts");
      const { readSecret } = await import("./read-secret.ts");
      const host = flags.host === undefined ? anyHost : hostOf(flags.host);
      saveCredentials(host, { username, password: given ?? (await readSecret("Password")) });
      const reach =
        host === anyHost
          ? "GitHub, GitLab, Bitbucket, and any server that you push to or --trust.\nFor one server alone, use --host"
          : host;
      console.log(`Saved the credentials for ${reach}.`);
    });
}
