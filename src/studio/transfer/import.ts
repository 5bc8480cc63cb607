import {
  BadRowsError,
  type ImportOptions,
  type ImportResult,
  importFile,
} from "../../transfer/import/import-file.ts";
import { AmbiguityError } from "../../transfer/reading.ts";
import type { ImportCounts, Imported, Progress } from "../wire.ts";

const maxBadRowsLength = 16 * 1024 * 1024;

const doing = { reading: "Reading", checking: "Checking", writing: "Importing" };

/** `importFile`, with what a person can put right as a result and not as an error. */
export async function importUpload(
  path: string,
  options: ImportOptions,
  report: (progress: Progress) => void,
): Promise<Imported> {
  const notices: string[] = [];
  let badRows: ImportCounts["bad_rows"];
  const counts = ({ firstBad, ...rest }: ImportResult, isStopped: boolean): ImportCounts => ({
    ...rest,
    first_bad: firstBad,
    is_stopped: isStopped,
    // A part of the bad rows would pass for all of them.
    bad_rows: badRows && badRows.text.length <= maxBadRowsLength ? badRows : undefined,
    notices,
  });

  let isWriting = false;
  try {
    const result = await importFile(path, {
      ...options,
      onNotice: (notice) => notices.push(notice),
      badRows(text, format): void {
        badRows ??= { format, text: "" };
        if (badRows.text.length <= maxBadRowsLength) badRows.text += text;
      },
      onProgress({ phase, rows, total }): void {
        isWriting = phase === "writing";
        const of = total === undefined ? "" : ` of ${total.toLocaleString("en")}`;
        report({
          message: `${doing[phase]} row ${rows.toLocaleString("en")}${of}`,
          fraction: total && rows / total,
        });
      },
    });
    return counts(result, false);
  } catch (error) {
    if (error instanceof AmbiguityError) return { questions: error.questions };
    if (!(error instanceof BadRowsError)) throw error;
    // Before the writing began, the counts are only of what would have been.
    return counts(isWriting ? error.result : { ...error.result, created: 0, updated: 0 }, true);
  }
}
