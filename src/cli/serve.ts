import type { Command } from "commander";
import { settingTable } from "../runtime/server/settings.ts";
import { acceptSettings, readSettings } from "./setting-flags.ts";

export function addServeCommand(program: Command): void {
  const command = program
    .command("serve")
    .description("serve specs over gRPC and REST")
    .argument("<specs...>", "spec files, or folders of them")
    .action(() => serve(command));
  acceptSettings(command, settingTable).addHelpText(
    "after",
    `
Examples:
  diecast serve dope.json
  diecast serve specs --datastore shop.db --http-port 3000`,
  );
}

async function serve(command: Command): Promise<void> {
  const { settings, operands: paths } = await readSettings(command, settingTable);
  const { loadSpecs } = await import("../spec/load-specs.ts");
  const { compileSpecs } = await import("../spec/proto/spec-protos.ts");
  // The server's code loads while the compiler runs.
  const [services, { runServer }] = await Promise.all([
    compileSpecs(loadSpecs(paths).map(({ spec }) => spec)),
    import("../runtime/server/run-server.ts"),
  ]);
  await runServer(services, settings);
}
