/** C's `strftime`, in English, with the `-`, `_`, `0` and `^` flags that Python has on Linux. */
import { day, formatOffset, wallClock, type ZonedTime } from "./clock.ts";

const weekdays = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");
const months = "January February March April May June July August September October November December".split(
  " ",
);

const shorthands: Record<string, string> = {
  c: "%a %b %e %H:%M:%S %Y",
  D: "%m/%d/%y",
  F: "%Y-%m-%d",
  r: "%I:%M:%S %p",
  R: "%H:%M",
  T: "%H:%M:%S",
  x: "%m/%d/%y",
  X: "%H:%M:%S",
};

export function strftime(time: ZonedTime, format: string): string {
  const wall = wallClock(time);
  const numbers = numberFields(wall);
  return format.replace(/%([-_0^]?)([a-zA-Z%])/g, (whole, flag: string, code: string) => {
    const number = numbers[code];
    if (number) {
      const [value, width, usualFill = "0"] = number;
      return String(value).padStart(width, { "-": "", _: " ", 0: "0" }[flag] ?? usualFill);
    }
    const shorthand = shorthands[code];
    const text = shorthand ? strftime(time, shorthand) : (textField(code, time, wall) ?? whole);
    return flag === "^" ? text.toUpperCase() : text;
  });
}

/** From 0. */
function dayOfYear(date: Date): number {
  return Math.floor((date.getTime() - Date.UTC(date.getUTCFullYear())) / day);
}

function numberFields(wall: Date): Record<string, [value: number, width: number, fill?: string]> {
  const [year, hour, weekday] = [wall.getUTCFullYear(), wall.getUTCHours(), wall.getUTCDay()];
  const sinceMonday = (weekday + 6) % 7;
  // An ISO week belongs to the year that its Thursday is in.
  const thursday = new Date(wall.getTime() + (3 - sinceMonday) * day);
  return {
    C: [Math.floor(year / 100), 2],
    d: [wall.getUTCDate(), 2],
    e: [wall.getUTCDate(), 2, " "],
    f: [wall.getUTCMilliseconds() * 1000, 6],
    G: [thursday.getUTCFullYear(), 1],
    g: [thursday.getUTCFullYear() % 100, 2],
    H: [hour, 2],
    I: [hour % 12 || 12, 2],
    j: [dayOfYear(wall) + 1, 3],
    k: [hour, 2, " "],
    l: [hour % 12 || 12, 2, " "],
    M: [wall.getUTCMinutes(), 2],
    m: [wall.getUTCMonth() + 1, 2],
    S: [wall.getUTCSeconds(), 2],
    U: [Math.floor((dayOfYear(wall) + 7 - weekday) / 7), 2],
    u: [sinceMonday + 1, 1],
    V: [Math.floor(dayOfYear(thursday) / 7) + 1, 2],
    W: [Math.floor((dayOfYear(wall) + 7 - sinceMonday) / 7), 2],
    w: [weekday, 1],
    Y: [year, 1],
    y: [year % 100, 2],
  };
}

function textField(code: string, { instant, zone }: ZonedTime, wall: Date): string | undefined {
  if (code === "Z") return zone.nameAt(instant);
  if (code === "z") return formatOffset(zone.offsetAt(instant), "");
  const [weekday, month] = [weekdays[wall.getUTCDay()], months[wall.getUTCMonth()]];
  const half = wall.getUTCHours() < 12 ? "AM" : "PM";
  const fields: Record<string, string | undefined> = {
    A: weekday,
    a: weekday?.slice(0, 3),
    B: month,
    b: month?.slice(0, 3),
    h: month?.slice(0, 3),
    n: "\n",
    P: half.toLowerCase(),
    p: half,
    s: String(Math.floor(instant / 1000)),
    t: "\t",
    "%": "%",
  };
  return fields[code];
}
