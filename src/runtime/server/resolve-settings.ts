import { InputError } from "../../input/input-error.ts";
import { readDocument } from "../../input/read-document.ts";
import { suggest } from "../../input/suggest.ts";
import { type Setting, type Settings, settingTable } from "./settings.ts";

export interface SettingSources {
  /** By flag name, without the dashes. `config` names the config file. */
  readonly flags: Readonly<Record<string, string | undefined>>;
  readonly env: Readonly<Record<string, string | undefined>>;
  /** What the names of variables start with, such as `DIECAST`. */
  readonly prefix: string;
}

interface Given {
  readonly text: string;
  /** Where it was given, for an error. */
  readonly origin: string;
}

/** A flag beats a variable, which beats the config file. Every bad value is reported at once. */
export function resolveSettings({ flags, env, prefix }: SettingSources): Settings {
  const given = (flag: string): Given | undefined => {
    if (flags[flag] !== undefined) return { text: flags[flag], origin: `--${flag}` };
    const variable = `${prefix}_${flag.toUpperCase().replaceAll("-", "_")}`;
    return env[variable] ? { text: env[variable], origin: variable } : undefined;
  };
  const problems: string[] = [];
  const configFile = given("config")?.text;
  const configured = configFile === undefined ? undefined : readConfig(configFile, problems);

  const entries = Object.entries(settingTable).map(([key, setting]: [string, Setting<unknown>]) => {
    const { text, origin } = given(setting.flag) ?? configured?.get(setting.flag) ?? {};
    const value = text === undefined ? setting.default : setting.parse(text.trim());
    if (value === undefined)
      problems.push(`${origin}: Expected ${setting.expected}, but got ${JSON.stringify(text)}.`);
    return [key, value];
  });
  if (problems.length > 0) throw new InputError(problems.join("\n"));
  return Object.fromEntries(entries) as Settings;
}

function readConfig(file: string, problems: string[]): Map<string, Given> {
  const document = readDocument(file);
  const values = new Map<string, Given>();
  const content = document.value ?? {};
  if (typeof content !== "object" || Array.isArray(content)) {
    throw new InputError(
      `${document.place([])}: Expected flag names with values, such as "http-port: 8080".`,
    );
  }

  const flags = Object.values(settingTable).map(({ flag }) => flag);
  for (const [key, value] of Object.entries(content)) {
    const origin = `${document.place([key])}: ${key}`;
    if (!flags.includes(key)) problems.push(`${origin}: Unknown setting. ${suggest(key, flags)}`);
    else if (value === null) continue;
    else if (typeof value === "object") problems.push(`${origin}: Expected a single value.`);
    else values.set(key, { text: document.textAt([key]), origin });
  }
  return values;
}
