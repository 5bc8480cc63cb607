import type { SourcePosition } from "../template-error.ts";
import type { TemplateFunction, Value } from "./values.ts";

export interface ParsedTemplate {
  readonly body: readonly Statement[];
  /** What `define` and `block` named. */
  readonly definitions: ReadonlyMap<string, readonly Statement[]>;
}

export type Statement = { readonly at: SourcePosition } & (
  | { readonly kind: "text"; readonly text: string }
  | { readonly kind: "action"; readonly pipeline: Pipeline }
  | {
      readonly kind: "if" | "with";
      readonly branches: readonly Branch[];
      readonly otherwise: readonly Statement[];
    }
  | ({ readonly kind: "range"; readonly otherwise: readonly Statement[] } & Branch)
  | { readonly kind: "template"; readonly name: string; readonly pipeline: Pipeline | undefined }
  | { readonly kind: "break" | "continue" }
);

export type Action = Statement & { readonly kind: "action" };

export interface Branch {
  readonly pipeline: Pipeline;
  readonly body: readonly Statement[];
}

export interface Pipeline {
  /** The variables before `:=` or `=`. Only `range` may have two. */
  readonly targets: readonly string[];
  /** True for `=`, which sets variables that exist. */
  readonly assigns: boolean;
  readonly commands: readonly Command[];
}

export interface Command {
  readonly head: Operand;
  readonly args: readonly Operand[];
}

/** A term and the fields after it. `.a.b` is the dot with two fields. */
export type Operand = Term & { readonly at: SourcePosition; readonly fields: readonly string[] };

export type Term =
  | { readonly kind: "dot" }
  | { readonly kind: "literal"; readonly value: Value }
  | { readonly kind: "variable"; readonly name: string }
  | { readonly kind: "function"; readonly name: string; readonly definition: TemplateFunction }
  | { readonly kind: "group"; readonly pipeline: Pipeline };
