import type { DescField, DescMessage } from "@bufbuild/protobuf";
import { reflect } from "@bufbuild/protobuf/reflect";
import { type Timestamp, TimestampSchema } from "@bufbuild/protobuf/wkt";
import type { Fields } from "../../schema/model.ts";
import { Violations } from "../../schema/service-error.ts";
import type { Envelope } from "./envelope.ts";
import { copyFields } from "./field-mask.ts";
import { parentOf, setKey } from "./keys.ts";

/** What is known of one type of message before a datastore is open. */
export interface Kind {
  readonly schema: DescMessage;
  readonly envelope: Envelope;
  readonly key: DescField;
  readonly patterns: readonly string[];
  readonly created: DescField | undefined;
  readonly updated: DescField | undefined;
  readonly required: readonly DescField[];
  readonly outputOnly: readonly DescField[];
}

/** What is stored for a message, with the key and the times that are not the sender's to choose. */
export function seal(
  kind: Kind,
  message: Fields,
  { id, time, previous }: { id: string; time: Timestamp; previous: Fields | undefined },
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
