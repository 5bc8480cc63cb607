import { type Command, Option } from "commander";
import { settingTable } from "../runtime/server/settings.ts";

export function addServeCommand(program: Command): void {
  const command = program
    .command("serve")
    .description("serve specs over gRPC and REST")
    .argument("<specs...>", "spec files, or folders of them")
    .action((paths: string[]) => serve(paths, command));
  // The defaults are not commander's, or a flag that was left out would beat a variable.
  for (const { flag, argument, help, default: fallback } of Object.values(settingTable)) {
    command.option(`--${flag} <${argument}>`, `${help} (default: ${fallback})`);
  }
  command
    .option("-c, --config <file>", "a YAML file of settings, keyed by flag name")
    .addOption(new Option("--cfg <file>").hideHelp())
    .addHelpText(
      "after",
      `
Each flag is also a variable: --http-port is DIECAST_HTTP_PORT. A flag beats a
variable, which beats the config file.

Examples:
  diecast serve dope.json
  diecast serve specs --datastore shop.db --http-port 3000`,
    );
}

async function serve(paths: string[], command: Command): Promise<void> {
  const { resolveSettings } = await import("../runtime/server/resolve-settings.ts");
  const flags = Object.fromEntries(
    command.options.map((it) => [it.name(), command.getOptionValue(it.attributeName())]),
  );
  const settings = resolveSettings({
    flags: { ...flags, config: flags.config ?? flags.cfg },
    env: process.env,
    prefix: "DIECAST",
  });

  const { loadSpecs } = await import("../spec/load-specs.ts");
  const { compileSpecs } = await import("../spec/proto/spec-protos.ts");
  // The server's code loads while the compiler runs.
  const [services, { runServer }] = await Promise.all([
    compileSpecs(loadSpecs(paths).map(({ spec }) => spec)),
    import("../runtime/server/run-server.ts"),
  ]);
  await runServer(services, settings);
}
