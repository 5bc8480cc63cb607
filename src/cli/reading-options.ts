import { type Command, Option } from "commander";

type ByColumn = Record<string, string>;

/** Gathers `value` and `column=value`, each of which may be given many times. */
export function byColumn(argument: string, earlier: ByColumn = {}): ByColumn {
  const at = argument.lastIndexOf("=");
  return { ...earlier, [at < 0 ? "*" : argument.slice(0, at)]: argument.slice(at + 1) };
}

/** The flags of `infer` and `import` that settle what a file leaves open. */
export function addReadingOptions(command: Command): Command {
  return command
    .optionsGroup("Reading the file (each is asked for when it is needed):")
    .addOption(new Option("--format <format>", "what a text file holds").choices(["csv", "json", "jsonl"]))
    .option("--sheet <name>", "a workbook's sheet, or the JSON key that holds the records")
    .option("--encoding <name>", "the code page, such as windows-1250")
    .option("--delimiter <sign>", "comma, semicolon, tab, pipe, or the sign itself")
    .option("--header-row <number>", "the row that names the columns")
    .option("--date-order <[column=]order>", "dmy, mdy or ymd", byColumn)
    .option("--decimal-mark <[column=]mark>", "point or comma", byColumn)
    .option("--first-year <[column=]year>", "two-digit years fall in the hundred from this one", byColumn)
    .option("--timezone <zone>", "of times that name none, such as Europe/Berlin (default: UTC)");
}

export function tokenOption(): Option {
  return new Option("--token <token>", "an API key or a JWT").env("DIECAST_TOKEN");
}
