import type { Operator } from "../python/arithmetic.ts";
import type { Comparison } from "../python/compare.ts";
import type { Value } from "../python/values.ts";

/** Each node has the offset in the source that an error in it should point at. */
type Located<Node> = Node & { readonly at: number };

export type Expression = Located<
  | { kind: "constant"; value: Value }
  | { kind: "name"; name: string }
  | { kind: "list" | "tuple" | "concat"; items: Expression[] }
  | { kind: "dict"; entries: [Expression, Expression][] }
  | { kind: "attribute"; owner: Expression; name: string }
  | { kind: "item"; owner: Expression; key: Expression }
  | { kind: "slice"; owner: Expression; bounds: Expression[] }
  | { kind: "call"; callee: Expression; args: Argument[] }
  | { kind: "filter" | "test"; subject: Expression; use: NamedUse }
  | { kind: "not" | "negative" | "positive"; operand: Expression }
  | { kind: "and" | "or"; left: Expression; right: Expression }
  | { kind: "arithmetic"; operator: Operator; left: Expression; right: Expression }
  | { kind: "compare"; first: Expression; rest: [Comparison, Expression][] }
  | { kind: "conditional"; test: Expression; ifTrue: Expression; ifFalse: Expression | undefined }
>;

export interface Argument {
  /** A keyword, `*` or `**` for a value to spread, or nothing for an argument by position. */
  readonly label: string | undefined;
  readonly value: Expression;
}

/** A filter or a test, with the arguments that follow its subject. */
export type NamedUse = Located<{ name: string; args: Argument[] }>;

export type Target =
  | { kind: "name"; name: string }
  | { kind: "tuple"; items: Target[] }
  | { kind: "attribute"; owner: string; name: string };

export interface Macro {
  readonly name: string;
  readonly parameters: { name: string; fallback: Expression | undefined }[];
  readonly body: Statement[];
  /** A macro takes `caller`, `varargs` and `kwargs` only if its body mentions them. */
  readonly mentions: ReadonlySet<string>;
}

export interface Block {
  readonly name: string;
  readonly scoped: boolean;
  readonly required: boolean;
  readonly body: Statement[];
}

export interface Loop {
  readonly target: Target;
  readonly items: Expression;
  readonly test: Expression | undefined;
  readonly recursive: boolean;
  readonly body: Statement[];
  readonly otherwise: Statement[];
}

export type Statement = Located<
  | { kind: "text"; text: string }
  | { kind: "print" | "do" | "extends"; value: Expression }
  | { kind: "if"; branches: { test: Expression; body: Statement[] }[]; otherwise: Statement[] }
  | { kind: "for"; loop: Loop }
  | { kind: "break" | "continue" }
  | { kind: "set"; target: Target; value: Expression }
  | { kind: "capture"; target: Target | undefined; filters: NamedUse[]; body: Statement[] }
  | { kind: "with"; bindings: [Target, Expression][]; body: Statement[] }
  | { kind: "autoescape"; value: Expression; body: Statement[] }
  | { kind: "macro"; macro: Macro }
  | { kind: "call"; callee: Expression; args: Argument[]; caller: Macro }
  | { kind: "block"; block: Block }
  | { kind: "include"; value: Expression; ignoreMissing: boolean; withContext: boolean }
  | { kind: "import"; value: Expression; withContext: boolean; names: ImportedName[] }
>;

export interface ImportedName {
  /** Nothing for the whole module. */
  readonly name: string | undefined;
  readonly alias: string;
}

export interface SourceFile {
  readonly file: string;
  readonly source: string;
}

export interface ParsedTemplate extends SourceFile {
  readonly body: Statement[];
  readonly blocks: ReadonlyMap<string, Block>;
}
