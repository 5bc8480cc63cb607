/** The flags and arguments that several commands take. Each is declared once, so that it means the same in all. */
import { Argument, Option } from "commander";
import { UsageError } from "../input/input-error.ts";
import { suggest } from "../input/suggest.ts";

export function jsonOption(): Option {
  return new Option("--json", "print the result, or the error, as JSON");
}

export function specsArgument(): Argument {
  return new Argument("<specs...>", "spec files, or folders of them");
}

export function protoPathOption(): Option {
  const help = "a folder or URL that a proto's imports start from; repeat for more";
  return new Option("-I, --proto-path <dir>", help).argParser(collect);
}

export function portOption(): Option {
  return new Option("--port <port>", "the service's default gRPC port, at first 7000").argParser(
    wholeNumber("--port", 65_535),
  );
}

export function tokenOption(): Option {
  return new Option("--token <token>", "an API key or a JWT").env("DIECAST_TOKEN");
}

export function formatOption(help: string, formats: readonly string[]): Option {
  return new Option("--format <format>", help).choices(formats).argParser(oneOf("format", formats));
}

/** The answers of `serve` and `studio` to flags that other servers have. */
export const serverAdvice = {
  "-p --port": "There are two ports: --http-port <port> for REST, and --rpc-port <port> for gRPC.",
  "--grpc-port": "For gRPC's port: --rpc-port <port>",
  "--db --database --database-url": "For the database: --datastore <file or url>",
};

/** For a flag that may be repeated. */
export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

/** Takes one of `choices` in any case, and answers a typo with the likely one. */
export function oneOf(noun: string, choices: readonly string[]): (text: string) => string {
  return (text) => {
    if (choices.includes(text.toLowerCase())) return text.toLowerCase();
    throw new UsageError(`Unknown ${noun} "${text}". ${suggest(text, choices)}`);
  };
}

export function wholeNumber(flag: string, max: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= max) return Number(text);
    throw new UsageError(`${flag}: Expected a whole number from 1 to ${max}, but got "${text}".`);
  };
}

/** On this machine, `http://` may be left out. Elsewhere a guess could send a token in the clear. */
export function collectionUrl(text: string): string {
  if (/^(localhost|127\.0\.0\.1|\[::1\])(:\d+)?(\/|$)/i.test(text)) return `http://${text}`;
  if (/^https?:\/\//i.test(text)) return text;
  // What is no web address may be a datastore's, with its password, so it is not shown.
  if (!/^\w[\w.-]*(:\d+)?\/|^[\w.-]+:\d+$/.test(text))
    throw new UsageError("Expected a collection's URL, such as http://localhost:8080/api/v1/books.");
  throw new UsageError(
    `The URL has no scheme. Write https://${text}, or http://${text} for a service without TLS.`,
  );
}
