import type { Command } from "commander";

export function addAuthCommand(program: Command): void {
  program
    .command("auth")
    .description("keep a user name and password for git servers")
    .argument("<user>")
    .argument("[password]", "without it, you are asked, or it is read from standard input")
    .option("--host <host>", "offer them to this host alone, not to any that asks")
    // A password may start with a dash, and the complaint about an unknown option would print it.
    .allowUnknownOption()
    .action(async (username: string, given: string | undefined, flags: { host?: string }) => {
      const { anyHost } = await import("../scaffold/git/credentials.ts");
      const { hostOf, saveLogin } = await import("../scaffold/packman/login.ts");
      const { readSecret } = await import("./read-secret.ts");
      const host = flags.host === undefined ? anyHost : hostOf(flags.host);
      saveLogin(host, { username, password: given ?? (await readSecret("Password")) });
      const reach = host === anyHost ? "any git server that asks. To limit them to one, use --host" : host;
      console.log(`Saved the credentials for ${reach}.`);
    });
}
