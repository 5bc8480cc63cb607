export interface ProgressLine {
  show(label: string, rows: number, total?: number): void;
  /** Prints a line that stays. */
  note(text: string): void;
  clear(): void;
}

const barWidth = 24;

/** A bar on standard error that is drawn over itself. Where that is no terminal, only notes are printed. */
export function progressLine(): ProgressLine {
  const { stderr } = process;
  let drawnAt = 0;
  const draw = (text: string): void => {
    if (stderr.isTTY) stderr.write(`\r\x1B[K${text.slice(0, (stderr.columns || 80) - 1)}`);
  };
  return {
    show(label, rows, total): void {
      if (Date.now() - drawnAt < 100) return;
      drawnAt = Date.now();
      const count = rows.toLocaleString("en");
      const bar = "█"
        .repeat(Math.min(barWidth, Math.floor((barWidth * rows) / (total || 1))))
        .padEnd(barWidth, "░");
      draw(
        total === undefined
          ? `${label} ${count} rows`
          : `${label} ${bar} ${count} of ${total.toLocaleString("en")} rows`,
      );
    },
    note(text): void {
      draw("");
      console.error(text);
    },
    clear: () => draw(""),
  };
}
