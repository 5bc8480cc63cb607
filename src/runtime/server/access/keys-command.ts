// In the runtime, because a generated repository needs keys too and has no diecast command.
import { InputError } from "../../../input/input-error.ts";
import { ServiceError } from "../../schema/service-error.ts";
import { describeDatastore } from "../../stores/datastore.ts";
import { openStore } from "../../stores/open-store.ts";
import type { Program } from "../command-line.ts";
import { parseFlags } from "../flags.ts";
import { resolveSettings } from "../resolve-settings.ts";
import { anyText, listOf, onOrOff, type SettingTable } from "../setting.ts";
import type { Settings } from "../settings.ts";
import { type Key, type Keys, openKeys } from "./keys.ts";

interface KeyOptions {
  readonly scopes: readonly string[];
  readonly expires: Date | undefined;
  readonly json: boolean;
}

const keyOptions: SettingTable<KeyOptions> = {
  scopes: { flag: "scope", aliases: ["scopes"], help: "", default: [], ...listOf(anyText("scope")) },
  expires: {
    flag: "expires",
    argument: "when",
    help: "",
    default: undefined,
    expected: "a span such as 30m, 12h or 90d, or a time such as 2030-01-31T12:00:00Z",
    parse: parseExpiry,
  },
  json: { flag: "json", help: "", default: false, ...onOrOff },
};

const helpFor = (usage: string): string => `Usage: ${usage} create <name> --scope <scope> [--expires <when>]
       ${usage} list
       ${usage} revoke <id>

Manages the API keys that --auth keys accepts. A key's name is the name in the audit trail.

Options:
  --scope <scope>     read, write or admin, or for one model dopes:write (repeatable)
  --expires <when>    a span such as 90d, or a time such as 2030-01-31T12:00:00Z
  --json              print JSON
  --datastore <name>  the server's datastore; its other flags, variables and --config work too

Example:
  TOKEN=$(${usage} create importer --scope dopes:write --expires 90d)
`;

/** Runs `create`, `list` or `revoke`. `usage` is how the command is called, such as `diecast keys`. */
export async function runKeysCommand(
  table: SettingTable<Settings>,
  { usage, prefix, args }: Required<Program>,
): Promise<void> {
  const { flags, operands, wantsHelp } = parseFlags(args, { ...table, ...keyOptions });
  if (wantsHelp || args.length === 0) return void process.stdout.write(helpFor(usage));
  const [action, subject = ""] = operands;
  const expected = action === "list" ? 1 : action === "create" || action === "revoke" ? 2 : -1;
  if (operands.length !== expected) throw new InputError(helpFor(usage).split("\n\n")[0]);

  const options = resolveSettings(keyOptions, { flags: { ...flags, config: undefined }, env: {}, prefix });
  if (action === "create" && options.scopes.length === 0)
    throw new InputError(
      "A key needs --scope: read, write, admin, or one of them for a model, such as dopes:write.",
    );
  const settings = resolveSettings(table, { flags, env: process.env, prefix });
  const store = await openStore(settings.datastore);
  try {
    const keys = await openKeys(store);
    const place = describeDatastore(settings.datastore);
    if (action === "create") await createKey(keys, subject, options, place);
    else if (action === "list") print(await keys.list(), options, place);
    else print([await keys.revoke(subject, author)], options, place);
  } catch (error) {
    throw error instanceof ServiceError ? new InputError(error.message, { cause: error }) : error;
  } finally {
    await store.close();
  }
}

/** Who the keys' own history names. */
const author = process.env.USER || process.env.USERNAME || "command line";

/** Only the token goes to standard output, so that a script can take it. */
async function createKey(keys: Keys, name: string, options: KeyOptions, place: string): Promise<void> {
  const { key, token } = await keys.create(
    { name, scopes: options.scopes, expires: options.expires },
    author,
  );
  console.error(`Made the key ${key.id} in ${place}. Keep its token: it cannot be shown again.`);
  console.log(options.json ? JSON.stringify({ ...key, token }, null, 2) : token);
}

function print(keys: readonly Key[], { json }: KeyOptions, place: string): void {
  if (json || keys.length === 0) {
    console.log(json ? JSON.stringify(keys, null, 2) : `There are no keys in ${place}.`);
    return;
  }
  const time = (date: Date | undefined): string => date?.toISOString().replace(/\.\d+/, "") ?? "never";
  const rows = keys.map(({ id, name, status, created, expires, scopes }) =>
    [id, name, status, time(created), time(expires), scopes.join()].map((it) =>
      it.replace(/\p{Cc}/gu, "\uFFFD"),
    ),
  );
  rows.unshift(["ID", "NAME", "STATUS", "CREATED", "EXPIRES", "SCOPES"]);
  const widthOf = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0));
  for (const row of rows)
    console.log(
      row
        .map((cell, at) => cell.padEnd(widthOf(at)))
        .join("  ")
        .trimEnd(),
    );
}

const secondsIn: Record<string, number> = { s: 1, m: 60, h: 3600, d: 86_400 };

/** A time must name its zone; a day alone begins at midnight UTC. */
function parseExpiry(text: string): Date | undefined {
  const [, count, unit = ""] = /^(\d{1,9})([smhd])$/.exec(text) ?? [];
  if (count !== undefined) return new Date(Date.now() + Number(count) * (secondsIn[unit] ?? 0) * 1000);
  const day = /^(\d{4}-\d\d-\d\d)(T[\d:.]+(Z|[+-]\d\d:\d\d))?$/.exec(text)?.[1];
  // JavaScript would take 30 February for a day in March.
  const isReal = day !== undefined && new Date(day).toJSON()?.startsWith(day);
  return isReal && !Number.isNaN(Date.parse(text)) ? new Date(text) : undefined;
}
