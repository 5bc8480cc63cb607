import { InputError } from "../../input/input-error.ts";

/** The instants, in RFC 3339, at which clocks showed a time: none if they skipped it, two if they went back over it. */
export type TimeZone = (local: string) => string[];

const day = 86_400_000;

/** Takes a name such as `Europe/Berlin`, or an offset such as `+02:00`. */
export function timeZone(name = "UTC"): TimeZone {
  if (/^(?:utc|z)$/i.test(name)) return (local) => [`${local}Z`];
  if (/^[+-](?:[01]\d|2[0-3]):[0-5]\d$/.test(name)) return (local) => [local + name];
  let format: Intl.DateTimeFormat;
  try {
    format = new Intl.DateTimeFormat("en", { timeZone: name, timeZoneName: "longOffset" });
  } catch {
    throw new InputError(`--timezone ${name} is unknown. Give a name such as Europe/Berlin, or +02:00.`);
  }
  const offsetAt = (time: number): number => {
    const [, sign, hours = 0, minutes = 0, seconds = 0] =
      /GMT(.)(\d+):(\d+)(?::(\d+))?/.exec(format.format(time)) ?? [];
    return (sign === "+" ? 1000 : -1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
  };
  return (local) => {
    const wall = Date.parse(`${local.slice(0, 19)}Z`);
    const offsets = [...new Set([offsetAt(wall - day), offsetAt(wall + day)])];
    return offsets
      .filter((offset) => offsets.length === 1 || offsetAt(wall - offset) === offset)
      .map((offset) => `${new Date(wall - offset).toISOString().slice(0, 19)}${local.slice(19)}Z`);
  };
}
