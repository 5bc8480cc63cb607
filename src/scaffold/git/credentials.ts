import { readSettings, writeSettings } from "../settings.ts";

export interface Credentials {
  readonly username: string;
  readonly password: string;
}

interface Stored {
  /** By host, with its port if it has one. */
  hosts: Record<string, Credentials>;
}

/** Stands for every host that has no credentials of its own, as Packman's `auth` names none. */
export const anyHost = "*";

export function saveCredentials(host: string, credentials: Credentials): void {
  const { hosts } = readSettings<Stored>("credentials");
  writeSettings("credentials", { hosts: { ...hosts, [host]: credentials } });
}

/** The credentials for `host`, such as `github.com` or `localhost:8080`. */
export function findCredentials(host: string): Credentials | undefined {
  const hosts = new Map(Object.entries(readSettings<Stored>("credentials").hosts ?? {}));
  return hosts.get(host) ?? hosts.get(anyHost);
}

/** `text` without the user and password of any web address in it. A token often stands as the user. */
export function withoutCredentials(text: string): string {
  return text.replace(/\b(https?:\/\/)[^/\s]*@/gi, "$1");
}
