import { createHash } from "node:crypto";
import type { Caller } from "../../api/access.ts";
import { ServiceError } from "../../schema/service-error.ts";

/** A token that was found valid. */
export interface Credential {
  readonly caller: Caller;
  /** Throws or rejects once it has expired or been revoked. An open stream asks again and again. */
  confirm?(): unknown;
}

/** Checks one kind of token. It gives nothing for a token of another kind, and throws for a bad one of its own. */
export type Verifier = (token: string) => Promise<Credential | undefined>;

/** How often an open stream confirms its credential. */
export const confirmEveryMs = 250;

export function unauthenticated(message: string): ServiceError {
  return new ServiceError("UNAUTHENTICATED", message);
}

export function sha256(token: string): Buffer {
  return createHash("sha256").update(token).digest();
}
