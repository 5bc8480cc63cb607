import { writeFileSync } from "node:fs";
import { extname, resolve } from "node:path";
import { type Command, InvalidArgumentError } from "commander";
import { InputError } from "../input/input-error.ts";
import type { ImportOptions, ImportResult } from "../transfer/import/import-file.ts";
import { addReadingOptions, byColumn, tokenOption } from "./reading-options.ts";

type Flags = Omit<ImportOptions, "url" | "badRows"> & { to: string; badRows?: string };

export function addImportCommand(program: Command): void {
  const command = program
    .command("import")
    .description("load a file of records into a running service")
    .argument("<file>", "CSV, TSV, .xlsx, JSON or JSON Lines")
    .requiredOption("--to <url>", "the collection, such as http://localhost:8080/api/v1/books")
    .addOption(tokenOption())
    .option("--username <name>", 'who makes the change (default: "import")')
    .option("--dry-run", "check everything and store nothing")
    .option("--upsert", "update the records whose id or key is stored already")
    .option("--skip-bad", "load the good rows, and write the others to a file")
    .option("--bad-rows <file>", "that file (default: <file>.bad.csv or .bad.jsonl)")
    .option("--map <column=field>", "the field that a column fills; - leaves it out", byColumn)
    .option("--batch-size <rows>", "rows in a request (default: 1000)", count)
    .addHelpText("after", "\nExample:\n  diecast import books.xlsx --to http://localhost:8080/api/v1/books")
    .action(importCommand);
  addReadingOptions(command);
}

function count(text: string): number {
  if (/^[1-9]\d{0,4}$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a whole number from 1 to 99999.");
}

async function importCommand(file: string, { to, badRows, ...flags }: Flags): Promise<void> {
  const { importFile } = await import("../transfer/import/import-file.ts");
  const { describeFileError } = await import("../input/file-error.ts");
  const { progressLine } = await import("./progress-line.ts");
  (await import("../runtime/server/small-heap.ts")).keepHeapSmall();
  if (badRows !== undefined && resolve(badRows) === resolve(file))
    throw new InputError("--bad-rows names the file that is being read. Choose another.");

  let saved: string | undefined;
  function saveBad(text: string, format: string): void {
    const path = badRows ?? `${file.slice(0, file.length - extname(file).length)}.bad.${format}`;
    try {
      writeFileSync(path, text, { flag: saved === undefined ? "w" : "a" });
      saved = path;
    } catch (cause) {
      throw new InputError(
        `${path}: cannot write the bad rows: ${describeFileError(cause)}. --bad-rows names another file.`,
        { cause },
      );
    }
  }

  const line = progressLine();
  const result = await importFile(file, {
    ...flags,
    url: to,
    badRows: badRows !== undefined || (flags.skipBad && !flags.dryRun) ? saveBad : undefined,
    onNotice: line.note,
    onProgress: ({ phase, rows, total }) => line.show(phase, rows, total),
  }).finally(line.clear);

  for (const { line: number, problems } of result.firstBad)
    console.error(`${file}:${number}: ${problems.join(" ")}`);
  console.log(
    summary(result, flags.dryRun ?? false) +
      (saved === undefined ? "" : ` The bad rows are in ${saved}, with the reasons.`),
  );
}

function summary({ created, updated, unchanged, bad }: ImportResult, isDryRun: boolean): string {
  const others = Object.entries({ updated, "already there": unchanged, bad }).filter(([, rows]) => rows > 0);
  const counts = [`${created} created`, ...others.map(([outcome, rows]) => `${rows} ${outcome}`)].join(", ");
  return isDryRun ? `Nothing was stored. Without --dry-run: ${counts}.` : `${counts}.`;
}
