import { extname } from "node:path";
import { type Command, Option } from "commander";
import { InputError } from "../input/input-error.ts";
import type { ExportOptions } from "../transfer/export/export-records.ts";
import { tokenOption } from "./reading-options.ts";

const formats = ["csv", "jsonl", "xlsx"] as const;

export function addExportCommand(program: Command): void {
  program
    .command("export")
    .description("write the records of a running service to a file")
    .argument("<url>", "the collection, such as http://localhost:8080/api/v1/books")
    .addOption(new Option("--format <format>", "by default the extension of --out, or csv").choices(formats))
    .option("-o, --out <file>", "the file to write (default: standard output)")
    .option("--filter <filter>", "which records, such as 'year > 2000'")
    .option("--order-by <fields>", "their order, such as 'year desc' (default: id)")
    .option("--bom", "start CSV with a byte-order mark, so that Excel shows accents rightly")
    .addOption(tokenOption())
    .addHelpText("after", "\nExample:\n  diecast export http://localhost:8080/api/v1/books --out books.xlsx")
    .action(exportCommand);
}

async function exportCommand(
  url: string,
  { out, ...flags }: Partial<ExportOptions> & { out?: string },
): Promise<void> {
  const { exportRecords } = await import("../transfer/export/export-records.ts");
  const { progressLine } = await import("./progress-line.ts");
  const { writeOutput } = await import("./write-output.ts");
  (await import("../runtime/server/small-heap.ts")).keepHeapSmall();

  const extension =
    extname(out ?? "")
      .slice(1)
      .toLowerCase() || "csv";
  const format = flags.format ?? formats.find((it) => it === extension);
  if (format === undefined) throw new InputError(`${out}: Add --format, with one of ${formats.join(", ")}.`);
  const isOnScreen = out === undefined && process.stdout.isTTY;
  if (format === "xlsx" && isOnScreen)
    throw new InputError("A workbook cannot be shown here. Add --out <file>.");

  const line = progressLine();
  let written = 0;
  const onProgress = ({ rows }: { rows: number }): void => {
    written = rows;
    if (!isOnScreen) line.show("writing", rows);
  };
  const { body } = await exportRecords({ ...flags, url, format, onProgress });
  await writeOutput(body, out).finally(line.clear);
  if (out !== undefined) console.error(`Wrote ${written} ${written === 1 ? "record" : "records"} to ${out}.`);
}
