export interface ProgressLine {
  show(label: string, rows: number, total?: number): void;
  /** Prints a line that stays. */
  note(text: string): void;
  clear(): void;
}

const barWidth = 24;

/**
 * A bar on standard error that is drawn over itself. Where that is no terminal, only notes are printed,
 * and with `isLogged` a line of progress now and then.
 */
export function progressLine({ isLogged = false } = {}): ProgressLine {
  const { stderr } = process;
  const canDraw = stderr.isTTY && process.env.TERM !== "dumb";
  const pauseMs = canDraw ? 100 : 5000;
  let shown = { label: "", at: 0 };
  const draw = (text: string): void => {
    if (canDraw) stderr.write(`\r\x1B[K${text.slice(0, (stderr.columns || 80) - 1)}`);
  };
  return {
    show(label, rows, total): void {
      if (label === shown.label && rows !== total && Date.now() - shown.at < pauseMs) return;
      shown = { label, at: Date.now() };
      if (canDraw) draw(`${label} ${bar(rows, total)}`);
      else if (isLogged) console.error(`${label} ${rows}/${total}`);
    },
    note(text): void {
      draw("");
      console.error(text);
    },
    clear: () => draw(""),
  };
}

function bar(rows: number, total: number | undefined): string {
  const done = rows.toLocaleString("en");
  if (total === undefined) return `${done} rows`;
  const filled = "█".repeat(Math.min(barWidth, Math.floor((barWidth * rows) / (total || 1))));
  return `${filled.padEnd(barWidth, "░")} ${done} of ${total.toLocaleString("en")} rows`;
}
