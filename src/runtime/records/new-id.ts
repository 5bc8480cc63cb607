import { randomUUID } from "node:crypto";

let millisecond = 0;
let counter = 0;

/**
 * A version 7 UUID, with RFC 9562's counter in the 12 bits after the time. Each is greater than the last,
 * so the default order of records is that of their creation. The rest is from Node's pool of random UUIDs.
 */
export function newId(): string {
  if (Date.now() > millisecond || ++counter > 0xfff) {
    millisecond = Math.max(Date.now(), millisecond + 1);
    counter = 0;
  }
  const time = millisecond.toString(16).padStart(12, "0");
  return `${time.slice(0, 8)}-${time.slice(8)}-${(0x7000 + counter).toString(16)}${randomUUID().slice(18)}`;
}
