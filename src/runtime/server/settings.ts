import { defaultLimits, depthCeiling, type Limits } from "../schema/limits.ts";

export const logLevels = ["trace", "debug", "info", "warn", "error", "fatal", "silent"] as const;

export interface Settings extends Limits {
  readonly host: string;
  readonly httpPort: number;
  readonly rpcPort: number;
  readonly datastore: string;
  readonly logLevel: (typeof logLevels)[number];
}

/** One setting. Its flag also names it in the config file, and in capitals as a variable. */
export interface Setting<T> {
  readonly flag: string;
  /** What the help calls its value. */
  readonly argument: string;
  readonly help: string;
  readonly default: T;
  /** Completes "Expected …". */
  readonly expected: string;
  parse(text: string): T | undefined;
}

type ValueType<T> = Pick<Setting<T>, "argument" | "expected" | "parse">;

function wholeNumber(argument: string, min: number, max: number): ValueType<number> {
  return {
    argument,
    expected: `a whole number from ${min} to ${max}`,
    parse: (text) =>
      /^\d+$/.test(text) && Number(text) >= min && Number(text) <= max ? Number(text) : undefined,
  };
}

const port = wholeNumber("port", 0, 65_535);

export const settingTable: { readonly [Key in keyof Settings]: Setting<Settings[Key]> } = {
  httpPort: { flag: "http-port", help: "the port for REST; 0 takes a free one", default: 8080, ...port },
  rpcPort: { flag: "rpc-port", help: "the port for gRPC; 0 takes a free one", default: 7000, ...port },
  host: {
    flag: "host",
    argument: "address",
    help: "the loopback address to listen on",
    default: "127.0.0.1",
    expected: "a loopback address (127.0.0.1, ::1 or localhost), because the server has no authentication",
    parse: (text) =>
      /^(localhost|::1|127(\.(25[0-5]|2[0-4]\d|1\d\d|[1-9]?\d)){3})$/.test(text) ? text : undefined,
  },
  datastore: {
    flag: "datastore",
    argument: "file",
    help: "the SQLite file, made if it is missing",
    default: "data/diecast.db",
    expected: "the path of a file",
    parse: (text) => text || undefined,
  },
  logLevel: {
    flag: "log-level",
    argument: "level",
    help: "debug, info, warn, error or silent",
    default: "info",
    expected: `one of ${logLevels.join(", ")}`,
    parse: (text) => logLevels.find((level) => level === text.toLowerCase()),
  },
  maxRequestBytes: {
    flag: "max-request-bytes",
    help: "the largest request",
    default: defaultLimits.maxRequestBytes,
    ...wholeNumber("bytes", 1, 256 * 1024 * 1024),
  },
  maxBatch: {
    flag: "max-batch",
    help: "the most records in a request",
    default: defaultLimits.maxBatch,
    ...wholeNumber("records", 1, 1_000_000),
  },
  maxDepth: {
    flag: "max-depth",
    help: "the deepest nesting in a request or a filter",
    default: defaultLimits.maxDepth,
    ...wholeNumber("levels", 4, depthCeiling),
  },
  maxFilterBytes: {
    flag: "max-filter-bytes",
    help: "the longest filter",
    default: defaultLimits.maxFilterBytes,
    // With escapes, a longer one could pass SQLite's limit for a pattern.
    ...wholeNumber("bytes", 1, 16 * 1024),
  },
};
