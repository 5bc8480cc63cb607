import { Command, type ErrorOptions, type Option, type ParseOptionsResult } from "commander";
import { UsageError } from "../input/input-error.ts";
import { suggest } from "../input/suggest.ts";
import { missingValue, unknownFlag } from "../input/unknown-flag.ts";
import { paint } from "./show.ts";

/** A flag as the help, the suggestions and the shells' completion know it, whoever parses it. */
export interface Flag {
  /** With their dashes, the main one first. */
  readonly names: readonly string[];
  readonly help: string;
  /** What the help calls its value. A switch has none. */
  readonly placeholder?: string | undefined;
  readonly choices?: readonly string[] | undefined;
  readonly isHidden?: boolean;
}

/** What every command has in common: help that ends in examples, and a mistake answered with the right form. */
export class CliCommand extends Command {
  readonly exampleLines: string[] = [];
  readonly #notes: string[] = [];
  #advice = new Map<string, string>();

  constructor(name?: string) {
    super(name);
    // What follows a command is that command's alone: `render t -Version 2` does not ask for our version.
    this.enablePositionalOptions().helpCommand(false).helpOption("-h, --help", "show this help");
    this.configureHelp({ subcommandTerm: (command) => command.name() });
  }

  override createCommand(name?: string): CliCommand {
    return new CliCommand(name);
  }

  /** Whole lines, as they are typed in a shell. */
  examples(...lines: string[]): this {
    this.exampleLines.push(...lines);
    return this;
  }

  /** A paragraph of the help, after the flags. */
  note(text: string): this {
    this.#notes.push(text);
    return this;
  }

  /** What to answer to flags or commands that people expect from other tools. A key may list several, with spaces. */
  advise(answers: Readonly<Record<string, string>>): this {
    for (const [words, answer] of Object.entries(answers))
      for (const word of words.split(" ")) this.#advice.set(word, answer);
    return this;
  }

  /** As it is typed, such as `diecast catalog add`. */
  get fullName(): string {
    return this.parent instanceof CliCommand ? `${this.parent.fullName} ${this.name()}` : this.name();
  }

  listFlags(): Flag[] {
    return [...this.options.map(flagOf), { names: ["--help", "-h"], help: "show this help" }];
  }

  override helpInformation(): string {
    const examples = ["Examples:", ...this.exampleLines].join("\n  ");
    const help = [super.helpInformation().trimEnd(), ...this.#notes, examples].join("\n\n");
    return `${help.replace(/(?<=^|\n\n)(Usage:|[A-Z].*:$)/gm, (heading) => paint("bold", heading, process.stdout))}\n`;
  }

  override parseOptions(args: string[]): ParseOptionsResult {
    if (this.commands.length > 0) return this.#parseGroup(args);
    this.#requireValues(args);
    const parsed = super.parseOptions(args);
    if (parsed.unknown.some(isHelp)) return parsed;
    const operands = [...parsed.operands, ...this.readRest(parsed.unknown)];
    this.#refuseSurplus(operands, args);
    return { operands, unknown: [] };
  }

  /** Reads the words from the first flag that commander does not know, and returns the operands among them. */
  protected readRest([first]: readonly string[]): string[] {
    if (first !== undefined) throw this.unknownFlag(first);
    return [];
  }

  protected unknownFlag(word: string): UsageError {
    const [typed = ""] = word.split("=");
    const flags = this.listFlags();
    const known = flags.find(({ names }) => names.includes(typed));
    if (known !== undefined) return takesNoValue(known);
    const names = flags.flatMap(({ names: all }) => all);
    return unknownFlag(typed, names, this.#advice.get(typed));
  }

  /** Commander's own complaints, such as that of a missing argument. */
  override error(message: string, _?: ErrorOptions): never {
    const sentence = message.replace(/^error: /, "").replace(/^./, (first) => first.toUpperCase());
    throw new UsageError(
      `${sentence.replace(/(?<![.?])$/, ".")}\nUsage: ${this.fullName} ${this.usage()}\nFor examples: ${this.fullName} --help`,
    );
  }

  #parseGroup(given: string[]): ParseOptionsResult {
    const args = given.length === 0 || given[0] === "help" ? [...given.slice(1), "--help"] : given;
    const parsed = super.parseOptions(args);
    const [name] = parsed.operands;
    const names = this.commands.map((command) => command.name());
    if (name === undefined) {
      if (parsed.unknown.some(isHelp)) return parsed;
      const [flag = ""] = parsed.unknown;
      const meant = args.find((arg) => names.includes(arg));
      if (meant === undefined) this.readRest(parsed.unknown);
      else throw unknownFlag(flag.replace(/=.*/s, ""), [], `Flags go after ${this.fullName} ${meant}.`);
    } else if (!names.includes(name)) {
      throw new UsageError(`Unknown command "${name}". ${this.#advice.get(name) ?? suggest(name, names)}`);
    }
    return parsed;
  }

  /** Commander would take the `--json` of `--out --json` for the name of a file. */
  #requireValues(args: readonly string[]): void {
    const flags = this.options.map(flagOf);
    const flagAt = (at: number): Flag | undefined =>
      flags.find(({ names }) => names.includes(args[at] ?? ""));
    for (const [at, arg] of args.entries()) {
      if (arg === "--") return;
      const placeholder = flagAt(at)?.placeholder;
      if (placeholder !== undefined && (at === args.length - 1 || flagAt(at + 1)))
        throw missingValue(arg, placeholder);
    }
  }

  /** With one operand too many, a word after a switch was most likely meant as its value. */
  #refuseSurplus(operands: readonly string[], args: readonly string[]): void {
    const expected = this.registeredArguments;
    if (expected.at(-1)?.variadic || operands.length <= expected.length) return;
    const before = args.filter((_, at) => operands.includes(args[at + 1] ?? ""));
    const culprit = this.listFlags().find(
      ({ names, placeholder }) => placeholder === undefined && names.some((name) => before.includes(name)),
    );
    if (culprit !== undefined) throw takesNoValue(culprit);
    this.error("too many arguments");
  }
}

function flagOf({ long, short, flags, description, argChoices, hidden }: Option): Flag {
  const names = [long ?? [], short ?? []].flat();
  return {
    names,
    help: description,
    placeholder: /<(.*)>/.exec(flags)?.[1],
    choices: argChoices,
    isHidden: hidden,
  };
}

function takesNoValue({ names: [name], help }: Flag): UsageError {
  return new UsageError(`${name} takes no value. Write it alone${help && `, to ${help}`}.`);
}

function isHelp(word: string): boolean {
  return word === "--help" || word === "-h";
}
