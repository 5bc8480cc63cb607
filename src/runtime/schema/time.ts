import { create } from "@bufbuild/protobuf";
import { type Timestamp, TimestampSchema } from "@bufbuild/protobuf/wkt";

const day = /^(\d{4})-(\d\d)-(\d\d)$/;
const instant =
  /^(.{10})T((?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d)(?:\.(\d{1,9}))?(Z|[+-](?:[01]\d|2[0-3]):[0-5]\d)$/i;

// 0001-01-01T00:00:00Z and 9999-12-31T23:59:59Z, the range of google.protobuf.Timestamp.
const firstSecond = -62_135_596_800n;
const lastSecond = 253_402_300_799n;

/** Whether `text` is a day of the calendar, written `2026-01-31`. No time zone takes part. */
export function isDate(text: string): boolean {
  const [, year = 0, month = 0, date = 0] = day.exec(text)?.map(Number) ?? [];
  const leap = year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0);
  const days = [31, leap ? 29 : 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1] ?? 0;
  return year >= 1 && date >= 1 && date <= days;
}

export function isTimestamp({ seconds, nanos }: Timestamp): boolean {
  return seconds >= firstSecond && seconds <= lastSecond && nanos >= 0 && nanos < 1e9;
}

/** Reads RFC 3339. The day is checked here because `Date.parse` turns 30 February into 2 March. */
export function parseTimestamp(text: string): Timestamp | undefined {
  const [, date = "", time, fraction = "", zone = ""] = instant.exec(text) ?? [];
  if (!isDate(date)) return undefined;
  const timestamp = create(TimestampSchema);
  timestamp.seconds = BigInt(Date.parse(`${date}T${time}${zone.toUpperCase()}`) / 1000);
  timestamp.nanos = Number(fraction.padEnd(9, "0"));
  return isTimestamp(timestamp) ? timestamp : undefined;
}

/** The times of one write are mostly the same, or in the same second, which is slow to format. */
let last = { seconds: 0n, nanos: 0, text: "1970-01-01T00:00:00.000000000Z" };

/** RFC 3339 in UTC with all nine digits, so that the texts sort as the instants do. */
export function formatTimestamp({ seconds, nanos }: Timestamp): string {
  if (seconds === last.seconds && nanos === last.nanos) return last.text;
  const second = seconds === last.seconds ? last.text : new Date(Number(seconds) * 1000).toISOString();
  last = { seconds, nanos, text: `${second.slice(0, 19)}.${String(nanos).padStart(9, "0")}Z` };
  return last.text;
}
