import type { Extension } from "./extensions.ts";
import { globals } from "./library/globals.ts";
import { htmlFilters } from "./library/html-filters.ts";
import { selectionFilters } from "./library/selection-filters.ts";
import { sequenceFilters } from "./library/sequence-filters.ts";
import { tests } from "./library/tests.ts";
import { textFilters } from "./library/text-filters.ts";
import { valueFilters } from "./library/value-filters.ts";
import { callable, table } from "./python/functions.ts";
import { resetMeter } from "./python/meter.ts";
import type { Value } from "./python/values.ts";
import { runTemplate } from "./run/compose.ts";
import type { Runtime } from "./run/frame.ts";
import type { ParsedTemplate, SourceFile } from "./syntax/ast.ts";
import { compileDelimiters } from "./syntax/delimiters.ts";
import { type Grammar, parseTemplate } from "./syntax/parse.ts";
import { defaultSyntax, type Syntax } from "./syntax/syntax.ts";
import { builtInTags } from "./syntax/tags.ts";

export interface JinjaOptions {
  readonly syntax?: Partial<Syntax>;
  readonly autoescape?: boolean;
  readonly extensions?: readonly Extension[];
  /** Finds what `include`, `import` and `extends` name. */
  readonly load?: (name: string) => SourceFile | undefined;
}

/** Renders a template, or throws a `TemplateError`. Lists and dicts among the variables may be changed by it. */
export type RenderJinja = (template: SourceFile, variables: ReadonlyMap<string, Value>) => string;

const builtIns: Extension = {
  tags: builtInTags,
  filters: { ...htmlFilters, ...selectionFilters, ...sequenceFilters, ...textFilters, ...valueFilters },
  globals,
};

/** A Jinja 3.1 environment in which using an undefined value is an error. */
export function createJinja({
  autoescape = false,
  extensions = [],
  ...options
}: JinjaOptions = {}): RenderJinja {
  const syntax = { ...defaultSyntax, ...options.syntax };
  const gather = <T>(part: (extension: Extension) => Record<string, T> | undefined): [string, T][] =>
    [builtIns, ...extensions].flatMap((extension) => Object.entries(part(extension) ?? {}));
  const grammar: Grammar = {
    delimiters: compileDelimiters(syntax),
    tags: new Map(gather(({ tags }) => tags)),
  };

  const loaded = new Map<string, ParsedTemplate | undefined>();
  const load = (name: string): ParsedTemplate | undefined => {
    if (!loaded.has(name)) {
      const found = options.load?.(name);
      loaded.set(name, found && parseTemplate(found, grammar));
    }
    return loaded.get(name);
  };

  const functions = gather((extension) => extension.globals);
  const runtime: Runtime = {
    library: {
      filters: new Map(gather(({ filters }) => filters)),
      tests: table(tests),
      newline: syntax.newline_sequence,
    },
    globals: { variables: new Map(functions.map(([name, body]) => [name, callable(body)])) },
    autoescape,
    load,
    modules: new Map(),
  };

  return (template, variables) => {
    resetMeter();
    const context = { variables: new Map(variables), parent: runtime.globals };
    return runTemplate(parseTemplate(template, grammar), context, runtime).text;
  };
}
