import { unescape as unescapeText } from "node:querystring";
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

/** The user and password written in a web address, if it has them. */
export function credentialsIn({ username, password }: URL): Credentials | undefined {
  if (username === "" && password === "") return undefined;
  // Unlike decodeURIComponent, this takes a stray `%` as it is.
  return { username: unescapeText(username), password: unescapeText(password) };
}

/** Download links carry their credentials in the query: `private_token`, `X-Amz-Signature`, `sig`. */
const secretParameter = /^[^=]*(token|key|secret|password|credential|signature|sig|jwt)=/i;

/** `text` without the credentials of any web address in it. A token often stands as the user. */
export function withoutCredentials(text: string): string {
  return text
    .replace(/\b(https?:\/\/)[^/\s]*@/gi, "$1")
    .replace(/\b(https?:\/\/[^?\s]*)\?([^#\s]*)/gi, (_, place: string, query: string) => {
      const kept = query.split("&").filter((parameter) => !secretParameter.test(parameter));
      return kept.length === 0 ? place : `${place}?${kept.join("&")}`;
    });
}
