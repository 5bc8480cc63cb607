import { CliCommand } from "../command.ts";

interface GithubFlags {
  readonly username: string;
  readonly token?: string;
  readonly private?: boolean;
}

const example = "diecast config github --username ann --private";

export function createCommand(): CliCommand {
  const config = new CliCommand("config").examples(example);
  config
    .command("github")
    .description("keep a GitHub user name and token")
    .requiredOption("--username <name>", "your name on GitHub")
    .option("--token <token>", "without it, you are asked, or it is read from standard input")
    .option("--private", "make the repositories that pack creates private")
    .examples(example)
    .action(async ({ username, token, private: privateRepositories = false }: GithubFlags) => {
      const { githubHost } = await import("../../scaffold/git/github.ts");
      const { saveCredentials } = await import("../../scaffold/git/credentials.ts");
      const { changePackmanSettings } = await import("../../scaffold/packman/settings.ts");
      const { readSecret } = await import("../read-secret.ts");
      saveCredentials(githubHost(), { username, password: token ?? (await readSecret("Token")) });
      changePackmanSettings({ privateRepositories });
      const visibility = privateRepositories ? "private" : "public";
      console.log(
        `Saved the token for ${githubHost()}. Repositories that pack creates will be ${visibility}.`,
      );
    });
  return config;
}
