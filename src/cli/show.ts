/** Putting things into words for a terminal. */
import { relative } from "node:path";
import { styleText } from "node:util";

export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

/** A path from the current folder, if it lies there. */
export function shortPath(path: string): string {
  const way = relative(process.cwd(), path);
  return printable(way.startsWith("..") ? path : way || ".");
}

/** Others' text, with every character that could steer a terminal or hide from a reader spelt out. */
export function printable(text: string): string {
  return text
    .replaceAll("\r\n", "\n")
    .replace(
      /(?![\n\t])[\p{Cc}\p{Bidi_Control}]/gu,
      (control) => `\\u{${control.charCodeAt(0).toString(16)}}`,
    );
}

/** Styled text where `stream` is a terminal, or FORCE_COLOR asks for it, and NO_COLOR does not forbid it. */
export function paint(style: "bold" | "dim" | "yellow", text: string, stream: NodeJS.WriteStream): string {
  return styleText(style, text, { stream });
}

export function warn(message: string): void {
  console.error(paint("yellow", `Warning: ${printable(message)}`, process.stderr));
}
