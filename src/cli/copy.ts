import type { Command } from "commander";
import { InputError } from "../input/input-error.ts";
import { anyText, type SettingTable } from "../runtime/server/setting.ts";
import type { CopyProgress } from "../runtime/stores/copy.ts";
import { acceptSettings, readSettings } from "./setting-flags.ts";

const datastore = { default: "", isSecret: true, ...anyText("datastore") };
const table: SettingTable<{ from: string; to: string }> = {
  from: { ...datastore, flag: "from", help: "a SQLite file, postgres://… or mongodb://…" },
  to: { ...datastore, flag: "to", help: "the same, without data of these models" },
};

/** How often progress is shown: in place on a terminal, and elsewhere as lines. */
const progressMs = process.stderr.isTTY ? 100 : 5000;

export function addCopyCommand(program: Command): void {
  const command = program
    .command("copy")
    .description("copy all models, with their records and history, to another datastore")
    .action(() => copy(command));
  acceptSettings(command, table).addHelpText(
    "after",
    "\nStop the servers that write to the source first.\n\nExample:\n  diecast copy --from data/diecast.db --to postgres://app@db/shop",
  );
}

async function copy(command: Command): Promise<void> {
  const { settings, operands } = await readSettings(command, table);
  if (!settings.from || !settings.to || operands.length > 0) {
    throw new InputError("Name both datastores: diecast copy --from <datastore> --to <datastore>");
  }
  const { copyDatastore } = await import("../runtime/stores/copy.ts");
  const { describeDatastore } = await import("../runtime/stores/datastore.ts");

  const clearLine = process.stderr.isTTY ? "\r\x1b[K" : "";
  let shown = { step: "", at: 0 };
  function show({ model, stage, done, total }: CopyProgress): void {
    const step = `${model}: ${stage}`;
    if (step === shown.step && done < total && performance.now() - shown.at < progressMs) return;
    shown = { step, at: performance.now() };
    process.stderr.write(`${clearLine}${step} ${done}/${total}${clearLine ? "" : "\n"}`);
  }
  const copied = await copyDatastore(settings.from, settings.to, show).finally(() =>
    process.stderr.write(clearLine),
  );

  const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;
  for (const { model, records, changes } of copied) {
    console.log(`${model}: ${counted(records, "record")}, ${counted(changes, "change")}`);
  }
  console.log(`Copied to ${describeDatastore(settings.to)}, and verified.`);
}
