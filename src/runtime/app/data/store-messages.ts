import type { DescField, DescMessage, MessageShape } from "@bufbuild/protobuf";
import { openRecords } from "../../records/records.ts";
import { type Fields, idOf } from "../../schema/model.ts";
import type { Collection, Rules } from "./collection.ts";
import { envelopeOf } from "./envelope.ts";
import { counters, isNumbered } from "./keys.ts";
import { collectionOf } from "./message-collection.ts";
import { type Kind, seal } from "./message-kind.ts";
import { type Opened, Stored } from "./stored.ts";
import { type Form, withRules } from "./with-rules.ts";

/** Fields go by their names in TypeScript. */
export interface MessageOptions<Desc extends DescMessage, Key> {
  /** The field that tells messages apart, and that `create` sets: text or a whole number. */
  readonly key: Key;
  /** For a key that is a resource name: its forms, each with a `*` for every id. */
  readonly patterns?: readonly string[];
  /** Timestamps that are set for you. */
  readonly created?: keyof Desc["field"];
  readonly updated?: keyof Desc["field"];
  /** Fields that must be set. */
  readonly required?: readonly (keyof Desc["field"])[];
  /** Fields that `create` and `update` do not take from their message. Rules and `modify` can set them. */
  readonly outputOnly?: readonly (keyof Desc["field"])[];
  readonly rules?: Rules<MessageShape<Desc>, never>;
}

/** Keeps messages of any shape, from a team's own protos. */
export function storeMessages<Desc extends DescMessage, Key extends keyof MessageShape<Desc> & string>(
  schema: Desc,
  options: MessageOptions<Desc, Key>,
): Stored<Collection<Desc, NonNullable<MessageShape<Desc>[Key]>>> {
  const { patterns = [], rules = {} } = options;
  const field = (name: PropertyKey): DescField => {
    const found = schema.fields.find(({ localName }) => localName === name);
    if (found === undefined) throw new TypeError(`${schema.typeName} has no field ${String(name)}.`);
    return found;
  };
  return new Stored((name) => {
    const kind: Kind = {
      schema,
      patterns,
      envelope: envelopeOf(schema, name),
      key: field(options.key),
      created: options.created === undefined ? undefined : field(options.created),
      updated: options.updated === undefined ? undefined : field(options.updated),
      required: options.required?.map(field) ?? [],
      outputOnly: options.outputOnly?.map(field) ?? [],
    };
    const { model } = kind.envelope;
    return {
      models: isNumbered(kind.key) ? [model, counters] : [model],
      open(backend): Opened<never> {
        const plain = openRecords(model, backend.store, backend.limits);
        const numbers = isNumbered(kind.key)
          ? openRecords(counters, backend.store, backend.limits)
          : undefined;
        for (const pattern of patterns) backend.resources.set(pattern, plain);
        return (context) => {
          const records = withRules(plain, rules as Rules<Fields, never>, formOf(kind), context);
          const username = context.caller?.name ?? backend.anonymous;
          return collectionOf(kind, { records, numbers, backend, username }) as never;
        };
      },
    };
  });
}

function formOf(kind: Kind): Form {
  return {
    read: kind.envelope.open,
    rewrite: (message, { record, time }, previous) =>
      seal(kind, message, { id: idOf(record), time, previous }),
  };
}
