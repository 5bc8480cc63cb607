import { hash } from "node:crypto";
import { fieldError, type ServiceError } from "../schema/service-error.ts";

const format = 1;
const sealBytes = 9;

/**
 * Wraps a position in an opaque token that fits only the request it was made for, which `scope`
 * describes. The seal catches mistakes. It is no secret, so a position is still read with care.
 */
export function writePageToken(position: Uint8Array, scope: readonly string[]): string {
  return Buffer.concat([Uint8Array.of(format), seal(position, scope), position]).toString("base64url");
}

export function readPageToken(token: string, scope: readonly string[]): Buffer {
  const position = Buffer.from(token, "base64url").subarray(1 + sealBytes);
  if (token !== writePageToken(position, scope)) throw badPageToken();
  return position;
}

export function badPageToken(): ServiceError {
  return fieldError(
    "page_token",
    "Does not belong to this request. Send next_page_token as you got it, with the same filter and order_by.",
  );
}

function seal(position: Uint8Array, scope: readonly string[]): Buffer {
  return hash("sha256", Buffer.concat([Buffer.from(JSON.stringify(scope)), position]), "buffer").subarray(
    0,
    sealBytes,
  );
}
