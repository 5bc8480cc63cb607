// What a `--datastore` value means, and how to speak of it without its password.
import { unescape as decode } from "node:querystring";
import { UsageError } from "../../input/input-error.ts";

export type DatastoreKind = "sqlite" | "postgres" | "mongodb";

const schemes = new Map<string, DatastoreKind>([
  ["postgres", "postgres"],
  ["postgresql", "postgres"],
  ["mongodb", "mongodb"],
  ["mongodb+srv", "mongodb"],
]);

const url = /^([a-z][\w+.-]+):\/\/(?:([^/?#@]*)@)?([^?#@]*)(\?[^#@]*)?$/i;
/** A connection string with a slip in it must not become the name of a file, which would then be shown. */
const connectionString = /:\/\/|^\s*(postgres(ql)?|mongodb(\+srv)?):|\b(password|dbname)\s*=/i;

/** No error shows the value, since any part of a malformed URL may be a password. */
export function kindOf(datastore: string): DatastoreKind {
  const [, file] = /^(?:sqlite3?|file):(?:\/\/)?([^?@]*)(\?[^@]*)?$/i.exec(datastore) ?? [];
  // Tools disagree on whether sqlite:///a.db is at the root or here, so neither is assumed.
  if (file !== undefined)
    throw new UsageError(`datastore: A SQLite file is named by its path alone. Write ${file || "shop.db"}`);
  if (!connectionString.test(datastore)) return "sqlite";
  const kind = schemes.get(/^([\w+]+):\/\//.exec(datastore)?.[1] ?? "");
  if (kind === undefined) {
    throw new UsageError("datastore: Expected the path of a SQLite file, postgres://… or mongodb://….");
  }
  const hosts = url.exec(datastore)?.[3]?.split("/")[0]?.split(",");
  if (!hosts?.every((host) => /^(\[[^\]]+\]|[^:]*)(:\d+)?$/.test(host))) {
    throw new UsageError(
      "datastore: Expected user:password@host:port/name after the scheme. In a user or a password, write @ as %40, / as %2F, ? as %3F and # as %23.",
    );
  }
  return kind;
}

/** The datastore as logs and messages name it: a URL without its user, password and options. */
export function describeDatastore(datastore: string): string {
  return kindOf(datastore) === "sqlite" ? datastore : datastore.replace(url, "$1://$3");
}

/** A driver's message, with whatever it repeats of the URL's passwords taken out. */
export function withoutPasswords(message: string, datastore: string): string {
  const [, , credentials = "", , options = ""] = url.exec(datastore) ?? [];
  const inOptions = Array.from(options.matchAll(/password=([^&]+)/gi), ([, password = ""]) => password);
  const secrets = [credentials.replace(/^[^:]*:?/, ""), ...inOptions].filter((secret) => secret !== "");
  return secrets
    .flatMap((secret) => [secret, decode(secret)])
    .reduce((text, secret) => text.replaceAll(secret, "…"), message.replaceAll(datastore, "…"));
}
