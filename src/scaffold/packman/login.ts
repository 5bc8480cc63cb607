import { InputError } from "../../input/input-error.ts";
import { type Credentials, saveCredentials } from "../git/credentials.ts";

/** Keeps credentials for `host`. No message here quotes them. */
export function saveLogin(host: string, credentials: Credentials): void {
  for (const [field, text] of Object.entries(credentials)) {
    // Git's credential protocol is one field a line.
    if (!/^[^\p{Cc}]+$/u.test(text)) throw new InputError(`The ${field} must be one line, and not empty.`);
  }
  saveCredentials(host, credentials);
}

/** The host, with its port, of `git.example.com` or of any web address on it. */
export function hostOf(written: string): string {
  const address = written.includes("://") ? written : `https://${written}`;
  if (URL.canParse(address)) return new URL(address).host;
  throw new InputError("--host takes a host's name, such as git.example.com or localhost:8080.");
}
