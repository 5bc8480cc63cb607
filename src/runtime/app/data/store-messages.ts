import {
  clone,
  create,
  type DescField,
  type DescMessage,
  type MessageShape,
  toBinary,
} from "@bufbuild/protobuf";
import { reflect } from "@bufbuild/protobuf/reflect";
import { type Timestamp, TimestampSchema, timestampNow } from "@bufbuild/protobuf/wkt";
import { openRecords, type Records } from "../../records/records.ts";
import { type Fields, idOf } from "../../schema/model.ts";
import { fieldError, quote, ServiceError, Violations } from "../../schema/service-error.ts";
import { type Action, DuplicateError } from "../../stores/store.ts";
import type { Collection, Page, Paging, Query, Rules } from "./collection.ts";
import { type Envelope, envelopeOf } from "./envelope.ts";
import { childrenOf, requireChildless, requireParent } from "./family.ts";
import { copyFields, resolveMask } from "./field-mask.ts";
import { counters, isNumbered, keyOf, newName, nextNumber, parentOf, setKey, storedId } from "./keys.ts";
import { listMessages } from "./list-messages.ts";
import { readAll } from "./read-pages.ts";
import { type Backend, type Opened, Stored } from "./stored.ts";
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

/** What is known of one type of message before a datastore is open. */
interface Kind {
  readonly schema: DescMessage;
  readonly envelope: Envelope;
  readonly key: DescField;
  readonly patterns: readonly string[];
  readonly created: DescField | undefined;
  readonly updated: DescField | undefined;
  readonly required: readonly DescField[];
  readonly outputOnly: readonly DescField[];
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

/** What is stored for a message, with the key and the times that are not the sender's to choose. */
function seal(
  kind: Kind,
  message: Fields,
  id: string,
  time: Timestamp,
  previous: Fields | undefined,
): Fields {
  const { schema, envelope, key, patterns, created, updated, required } = kind;
  const view = reflect(schema, message);
  setKey(message, key, id);
  if (updated) view.set(updated, reflect(TimestampSchema, time));
  if (created && previous) copyFields([[created]], envelope.open(previous), message);
  else if (created) view.set(created, reflect(TimestampSchema, time));

  const violations = new Violations();
  for (const field of required) if (!view.isSet(field)) violations.add(field.name, "Is required.");
  violations.throwIfAny();
  return envelope.seal(message, id, patterns.length > 0 ? parentOf(id) : "");
}

function formOf(kind: Kind): Form {
  return {
    read: kind.envelope.open,
    rewrite: (message, { record, time }, previous) => seal(kind, message, idOf(record), time, previous),
  };
}

interface Access {
  readonly records: Records;
  readonly numbers: Records | undefined;
  readonly backend: Backend;
  readonly username: string;
}

function collectionOf(
  kind: Kind,
  { records, numbers, backend, username }: Access,
): Collection<DescMessage, unknown> {
  const { schema, envelope, key: keyField, patterns, outputOnly } = kind;
  const idFor = (key: unknown): string => storedId(key, keyField, patterns);
  const notFound = (key: unknown): ServiceError =>
    new ServiceError("NOT_FOUND", `No ${schema.name} has the ${keyField.name} ${quote(String(key))}.`);

  function received(message: object | undefined): Fields {
    if (message === undefined)
      throw new ServiceError("INVALID_ARGUMENT", `The request has no ${schema.name}.`);
    return clone(schema, create(schema, message as Fields)) as Fields;
  }

  async function write(action: Action, key: unknown, next: (stored: Fields) => Fields): Promise<Fields> {
    const id = idFor(key);
    try {
      const [written] = await records.collection.write(action === "create" ? [] : [id], (current) => {
        records.checkWanted?.();
        const [previous, time] = [current.get(id), timestampNow()];
        if (previous === undefined && action !== "create") throw notFound(key);
        const message = next(previous ? envelope.open(previous) : (create(schema) as Fields));
        const record = action === "delete" ? (previous as Fields) : seal(kind, message, id, time, previous);
        return [{ action, record, username, time, encoded: toBinary(envelope.model.desc, record) }];
      });
      return envelope.open(written?.record as Fields);
    } catch (error) {
      if (!(error instanceof DuplicateError)) throw error;
      throw new ServiceError(
        "ALREADY_EXISTS",
        `Another ${schema.name} has the ${keyField.name} ${quote(id)}.`,
      );
    }
  }

  /** Takes the fields in `mask` from `sent`. Those that only a newer replica knows stay as they are stored. */
  function taking(sent: Fields, mask?: readonly string[]): (stored: Fields) => Fields {
    const paths = resolveMask(mask, schema, sent).filter(
      ([field]) => !outputOnly.includes(field as DescField),
    );
    return (stored) => {
      copyFields(paths, sent, stored);
      return stored;
    };
  }

  async function list(query: Query & Paging = {}): Promise<Page<Fields>> {
    const scope = await childrenOf(query.parent, { field: envelope.parent, patterns }, backend);
    return listMessages(records, envelope, scope, query);
  }

  return {
    list,
    all: (query) => readAll((paging) => list({ ...query, ...paging })),
    async get(key): Promise<Fields> {
      const record = await records.collection.get(idFor(key));
      if (record === undefined) throw notFound(key);
      return envelope.open(record);
    },
    async create(message, placement = {}): Promise<Fields> {
      const fill = taking(received(message));
      const key = numbers ? await nextNumber(keyField, numbers, username) : newName(placement, patterns);
      if (patterns.length > 0) await requireParent(parentOf(idFor(key)), backend);
      return write("create", key, fill);
    },
    async update(message, { key, mask } = {}): Promise<Fields> {
      const sent = received(message);
      const own = keyOf(sent, keyField);
      if (key && own && String(key) !== String(own)) {
        throw fieldError(
          keyField.name,
          `Is ${quote(String(key))} in the request, but ${quote(String(own))} in its ${schema.name}.`,
        );
      }
      return write("update", key || own, taking(sent, mask));
    },
    modify: (key, edit) =>
      write("update", key, (stored) => {
        edit(stored);
        return stored;
      }),
    async delete(key): Promise<Fields> {
      if (patterns.length > 0) await requireChildless(idFor(key), backend);
      return write("delete", key, (stored) => stored);
    },
  };
}
