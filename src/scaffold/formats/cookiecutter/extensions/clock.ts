/** The time in a zone, for `{% now %}`. */
import { suggest } from "../../../../input/suggest.ts";
import { toFloat } from "../../../languages/jinja/python/numbers.ts";
import { Fault } from "../../../languages/jinja/python/values.ts";

interface Zone {
  /** Milliseconds ahead of UTC. */
  offsetAt(instant: number): number;
  nameAt(instant: number): string;
}

export interface ZonedTime {
  readonly instant: number;
  readonly zone: Zone;
}

const minute = 60_000;
export const day = 24 * 60 * minute;

/** `zone` is "local", "utc", an offset such as "+02:00", or a name such as "Europe/Oslo". */
export function timeIn(zone: string, time: Date): ZonedTime {
  return { instant: time.getTime(), zone: findZone(zone) };
}

/** A date whose UTC fields are what a clock in the zone shows. */
export function wallClock({ instant, zone }: ZonedTime): Date {
  return new Date(instant + zone.offsetAt(instant));
}

function parseOffset(text: string): number | undefined {
  const [whole, sign, hours, minutes = 0] = /^([+-]?)(\d\d):?(\d\d)?/.exec(text) ?? [];
  return whole === undefined
    ? undefined
    : (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * minute;
}

function findZone(name: string): Zone {
  const offset = /^(?:utc|z)$/i.test(name) ? 0 : parseOffset(name);
  if (offset !== undefined) {
    return {
      offsetAt: () => offset,
      nameAt: () => (offset === 0 ? "UTC" : `UTC${formatOffset(offset, ":")}`),
    };
  }
  const timeZone = name === "local" ? undefined : name;
  const describe = (instant: number, timeZoneName: "short" | "longOffset", locale = "en-US"): string => {
    try {
      const parts = new Intl.DateTimeFormat(locale, { timeZone, timeZoneName }).formatToParts(instant);
      return parts.find(({ type }) => type === "timeZoneName")?.value ?? "";
    } catch {
      throw new Fault(`"${name}" is not a time zone. Use "utc", "local" or a name such as "Europe/Oslo".`);
    }
  };
  return {
    // Intl takes long to start, and the local zone can do without.
    offsetAt: (instant) =>
      timeZone === undefined
        ? -new Date(instant).getTimezoneOffset() * minute
        : (parseOffset(describe(instant, "longOffset").replace("GMT", "")) ?? 0),
    nameAt(instant): string {
      // Each English locale has abbreviations only for the zones near it.
      const names = ["en-US", "en-GB", "en-AU", "en-IN"].map((locale) => describe(instant, "short", locale));
      return names.find((short) => !/\d/.test(short)) ?? describe(instant, "short");
    },
  };
}

export function formatOffset(offset: number, separator: string): string {
  const [hours, minutes] = new Date(Math.abs(offset)).toISOString().slice(11, 16).split(":");
  return `${offset < 0 ? "-" : "+"}${hours}${separator}${minutes}`;
}

const monthsIn = new Map(Object.entries({ years: 12, quarters: 3, months: 1 }));
const millisecondsIn = new Map(
  Object.entries({
    weeks: 7 * day,
    days: day,
    hours: 60 * minute,
    minutes: minute,
    seconds: 1000,
    microseconds: 0.001,
  }),
);

/** Moves the clock's hands by an offset such as "months=1, hours=2". The 31st becomes a shorter month's last day. */
export function shift(time: ZonedTime, offset: string, direction: 1 | -1): ZonedTime {
  let months = 0;
  let milliseconds = 0;
  for (const term of offset.split(",")) {
    const [unit = "", amount = ""] = term.split("=").map((part) => part.trim());
    const units = [...monthsIn.keys(), ...millisecondsIn.keys()];
    if (!units.includes(unit)) throw new Fault(`"${unit}" is not a unit of time. ${suggest(unit, units)}`);
    const count = direction * (toFloat(amount) ?? Number.NaN);
    months += count * (monthsIn.get(unit) ?? 0);
    milliseconds += count * (millisecondsIn.get(unit) ?? 0);
  }

  const wall = wallClock(time);
  const dayOfMonth = wall.getUTCDate();
  wall.setUTCMonth(wall.getUTCMonth() + months, dayOfMonth);
  if (wall.getUTCDate() !== dayOfMonth) wall.setUTCDate(0);
  const shown = new Date(wall.getTime() + milliseconds).getTime();
  if (Number.isNaN(shown)) throw new Fault(`"${offset}" is not an offset. Write one like "days=1, hours=2".`);
  const { zone } = time;
  return { instant: shown - zone.offsetAt(shown - zone.offsetAt(shown)), zone };
}
