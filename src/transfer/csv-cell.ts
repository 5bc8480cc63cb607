// How text stands in a CSV cell, both ways.

/** Text that a spreadsheet would run, after any apostrophes: those are guarded too, so that guarding can be undone. */
const runnable = /^'*(?:[\t\r]|\s*[=+\-@])/;
const negativeNumber = /^-\d+(?:\.\d+)?(?:e[+-]?\d+)?$/;

/** Absent is nothing at all. Empty text, and text with spaces at its ends, stand in quotes. */
export function writeCsvCell(text: string | undefined, delimiter = ","): string {
  if (text === undefined) return "";
  const safe = runnable.test(text) && !negativeNumber.test(text) ? `'${text}` : text;
  const isPlain = !/^$|^\s|\s$|["\r\n;\t]/.test(safe) && !safe.includes(delimiter);
  return isPlain ? safe : `"${safe.replaceAll('"', '""')}"`;
}

/** Takes off the apostrophe that kept a formula from running. That of `'s-Hertogenbosch` stays. */
export function unguard(text: string): string {
  return text.charCodeAt(0) === 0x27 && runnable.test(text) ? text.slice(1) : text;
}
