import { styleText } from "node:util";
import { type Logger, pino } from "pino";
import { redactor } from "./redact.ts";
import type { Settings } from "./settings.ts";

/** Logs to standard error: a JSON object on each line, or on a terminal, lines for people. */
export function createLogger(level: Settings["logLevel"], secrets: readonly string[] = []): Logger {
  const { stderr } = process;
  const options = {
    level,
    base: null,
    hooks: { streamWrite: redactor(secrets) },
    timestamp: pino.stdTimeFunctions.isoTime,
    formatters: { level: (label: string): object => ({ level: label }) },
  };
  if (!stderr.isTTY) return pino(options, { write: gathered((text) => stderr.write(text)) });
  return pino(options, { write: (line) => stderr.write(readable(JSON.parse(line), stderr.hasColors())) });
}

/** Calls that share a commit end together, and their lines go out in one write. */
function gathered(write: (text: string) => void): (line: string) => void {
  let lines = "";
  const flush = (): void => {
    process.off("exit", flush);
    write(lines);
    lines = "";
  };
  return (line) => {
    if (lines === "") process.on("exit", flush).nextTick(flush);
    lines += line;
  };
}

interface Entry extends Record<string, unknown> {
  readonly time: string;
  readonly level: string;
  readonly msg: string;
  readonly err?: { readonly stack?: string };
}

type Color = "gray" | "green" | "yellow" | "red";
const colors: Record<string, Color> = { info: "green", warn: "yellow", error: "red", fatal: "red" };

function readable({ time, level, msg, err, ...rest }: Entry, inColor: boolean): string {
  const paint = (color: Color, text: string): string =>
    inColor ? styleText(color, text, { validateStream: false }) : text;
  const details = Object.entries(rest).map(([key, value]) => `${key}=${printable(value)}`);
  const line = [
    paint("gray", new Date(time).toTimeString().slice(0, 8)),
    paint(colors[level] ?? "gray", level.padEnd(5)),
    msg,
    paint("gray", details.join(" ")),
  ].join(" ");
  return err?.stack === undefined ? `${line}\n` : `${line}\n${err.stack}\n`;
}

/** A caller chooses the request id, and must not be able to send control codes to the terminal. */
function printable(value: unknown): string {
  const text = String(value);
  return /^[\w.:-]+$/.test(text) ? text : JSON.stringify(text).replace(/\p{Cc}/gu, "\uFFFD");
}
