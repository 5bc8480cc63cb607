/** One `%…` of a format string, such as `%-8.2f`. */
export interface Directive {
  readonly verb: string;
  /** Any of `#`, `0`, `+`, `-` and the space. */
  readonly flags: string;
  readonly width?: number | undefined;
  readonly precision?: number | undefined;
  /** `%#v`, which prints a value as Go source. */
  readonly goSyntax?: boolean;
}

export function padsWithZeros({ flags }: Directive): boolean {
  return flags.includes("0") && !flags.includes("-");
}

/** Widens `text` to the directive's width, which counts code points. */
export function pad(text: string, directive: Directive, fill = padsWithZeros(directive) ? "0" : " "): string {
  const { width, flags } = directive;
  if (width === undefined) return text;
  const padding = fill.repeat(Math.max(0, width - [...text].length));
  return flags.includes("-") ? text + padding : padding + text;
}

export function signOf(isNegative: boolean, { flags }: Directive): string {
  if (isNegative) return "-";
  if (flags.includes("+")) return "+";
  return flags.includes(" ") ? " " : "";
}
