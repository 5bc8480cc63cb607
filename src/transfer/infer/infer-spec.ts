import { InputError } from "../../input/input-error.ts";
import { type Document, parseDocumentText } from "../../input/read-document.ts";
import { checkSpec } from "../../spec/check-spec.ts";
import { Checker } from "../../spec/checker.ts";
import { printSpec } from "../../spec/print-spec.ts";
import { outline } from "../read/json-table.ts";
import { openSource, openTable, type Source } from "../read/open-table.ts";
import type { Reading } from "../reading.ts";
import { type Draft, numbered } from "./draft.ts";
import { modelNameFor, modelNameOfFile } from "./field-names.ts";
import { fieldsOfSchema } from "./from-schema.ts";
import { fieldsOfTable } from "./from-table.ts";
import { childrenOf, isObject, locate } from "./schema-node.ts";

export interface InferOptions extends Reading {
  /** The model's name. By default that of the file, or of the schema. */
  readonly name?: string;
}

const maxSchemaLength = 16 * 1024 * 1024;

/** A valid spec that holds every value in a file of records, or that says what a schema says. */
export async function inferSpec(path: string, options: InferOptions = {}): Promise<Draft> {
  const file = options.fileName ?? path;
  const source = await openSource(path, options);
  const document = await schemaIn(source);
  const found = document
    ? fieldsOfSchema(document, options, options.name)
    : { title: undefined, description: undefined, fields: await fieldsIn(source, options) };
  if (found.fields.length === 0)
    throw new InputError(
      `${file}: There is nothing here to make a field of. A model needs one beside its id.`,
    );

  const given = options.name ?? found.title;
  const name = given === undefined ? modelNameOfFile(file) : modelNameFor(given);
  const draft = { name, description: found.description, fields: numbered(found.fields, 3) };
  const checker = new Checker(parseDocumentText(printSpec(draft, "json"), "spec.json"));
  checkSpec(checker);
  if (checker.problems.length > 0)
    throw new InputError([`${file}: This makes no valid spec.`, ...checker.lines().slice(0, 10)].join("\n"));
  return draft;
}

async function fieldsIn(source: Source, reading: Reading): Promise<Draft["fields"]> {
  const table = await openTable(source, reading);
  return fieldsOfTable(table, reading).finally(() => table.close());
}

/** YAML is always a schema. JSON is one if it is a single object with a schema's keys. */
export async function schemaIn(source: Source): Promise<Document | undefined> {
  if (source.format === "xlsx" || source.format === "jsonl") return undefined;
  const { file } = source;
  if (!/\.ya?ml$/i.test(file.name)) {
    if (source.format !== "json") return undefined;
    const { keys, outerValues } = (await outline(file)).splitter;
    const hasRecords = [...keys].some(
      ([key, isList]) => isList && !/^(?:all|any|one)Of$|^examples$/.test(key),
    );
    const isSchema =
      ["$schema", "$defs", "definitions", "properties", "allOf"].some((key) => keys.has(key)) &&
      !keys.has("geometry") &&
      !hasRecords;
    const isListSchema = keys.has("type") && keys.get("items") === false;
    if (outerValues !== 1 || !(keys.has("openapi") || keys.has("swagger") || isSchema || isListSchema))
      return undefined;
  }
  let text = "";
  for await (const chunk of file.chunks()) {
    text += chunk;
    if (text.length > maxSchemaLength)
      throw new InputError(
        `${file.name}: A schema can have at most 16 MiB. Copy the one you need to a file of its own.`,
      );
  }
  const document = parseDocumentText(text.replace(/\r+\n?/g, "\n"), file.name);
  // A record may have a key called `properties` too, but with plain values under it.
  const hasPlainProperties = childrenOf(locate(document, ["properties"])).some(
    ([, { value }]) => !isObject(value) && typeof value !== "boolean",
  );
  return source.format === "json" && hasPlainProperties ? undefined : document;
}
