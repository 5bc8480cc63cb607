import jsonc from "jsonc-parser";
import { InputError } from "../../input/input-error.ts";
import { describeJsonError } from "../../input/json-errors.ts";
import { readText } from "../../input/read-text.ts";
import { limits } from "../languages/limits.ts";
import { TemplateError } from "../languages/template-error.ts";
import { locateInside } from "../template-files.ts";

export interface JsonFile {
  readonly content: unknown;
  /** An error that marks the value at `path`, or the nearest one above it that exists. */
  errorAt(path: readonly PropertyKey[], reason: string): TemplateError;
}

/** Reads a JSON file that a template's author wrote by hand, keeping the place of every value. */
export function readJsonFile(folder: string, file: string): JsonFile {
  const location = locateInside(folder, file);
  if (location === undefined) throw new InputError(`${file} links to a file outside the template.`);
  const source = readText(location);
  const fault = (reason: string, offset: number): TemplateError =>
    new TemplateError(reason, { file, source, offset });

  let depth = 0;
  const enter = (offset: number): void => {
    if (++depth > limits.depth)
      throw fault(`this is over the limit of ${limits.depth} nested levels.`, offset);
  };
  const leave = (): number => depth--;
  const visitor: jsonc.JSONVisitor = {
    onObjectBegin: enter,
    onArrayBegin: enter,
    onObjectEnd: leave,
    onArrayEnd: leave,
    onError(code, offset): never {
      throw fault(`this is not valid JSON: ${describeJsonError(jsonc.printParseErrorCode(code))}.`, offset);
    },
  };
  jsonc.visit(source, visitor, { disallowComments: true });

  function errorAt(path: readonly PropertyKey[], reason: string): TemplateError {
    let node = jsonc.parseTree(source);
    for (const key of path) node = node && (jsonc.findNodeAtLocation(node, [key as jsonc.Segment]) ?? node);
    const marked = node?.parent?.type === "property" ? node.parent : node;
    return fault(reason, marked?.offset ?? 0);
  }
  return { content: JSON.parse(source), errorAt };
}
