import { shallowRef } from "vue";
import type { FieldDocument, SpecDocument } from "../../../src/studio/wire.ts";
import { call, type Violation } from "./client.ts";

export interface RecordInfo {
  created: string;
  created_by: string;
  updated: string;
  updated_by: string;
  status: string;
  version: number;
}

export interface Field extends FieldDocument {
  name: string;
  type: string;
  values: string[];
  fields: Field[];
}

export interface Spec extends SpecDocument {
  id: string;
  record_info: RecordInfo;
  name: string;
  plural: string;
  tags: string[];
  fields: Field[];
  problem?: string;
}

export interface Change<Item> {
  action: "create" | "update" | "delete";
  username: string;
  time: string;
  record: Item;
  cursor: string;
}

export interface PlannedChange {
  path: string;
  description: string;
  outcome: "safe" | "loses-data" | "refused";
  touched: number;
  harm?: string;
  /** The first few of the records that are harmed. */
  ids: string[];
  breaks: ("grpc" | "json")[];
}

export interface SpecCheck {
  problems: Violation[];
  id: string;
  plural: string;
  protos: { path: string; text: string }[];
  sample?: string;
  changes: PlannedChange[];
}

/** Every spec, by name. Undefined until they have been read. */
export const specs = shallowRef<readonly Spec[]>();

export async function readSpecs(signal?: AbortSignal): Promise<void> {
  const all = await readPages<Spec>("/api/v1/specs", "payload", signal);
  // An object that stays the same tells a screen that its spec has not changed.
  const known = (spec: Spec): Spec => specs.value?.find((it) => isSameVersion(it, spec)) ?? spec;
  setSpecs(all.map(known));
}

export function noteSpec(spec: Spec, isGone = false): void {
  const held = specs.value?.find(({ id }) => id === spec.id);
  // A save is heard of twice, from its answer and from the feed, and the two may cross a later one.
  const isOldNews =
    held?.record_info.created === spec.record_info.created &&
    held.record_info.version >= spec.record_info.version;
  if (specs.value === undefined || (isOldNews && !isGone)) return;
  setSpecs([...specs.value.filter((it) => it !== held), ...(isGone ? [] : [spec])]);
}

export function checkSpec(
  spec: SpecDocument,
  options: { id?: string; sample?: boolean; plan?: boolean },
  signal?: AbortSignal,
): Promise<SpecCheck> {
  return call("POST", "/api/v1/specs:check", { body: { ...options, payload: [spec] }, signal });
}

/** Creates the spec, or replaces `base` if that is still the latest version. */
export async function saveSpec(
  spec: SpecDocument,
  base: Spec | undefined,
  allowDataLoss: boolean,
): Promise<Spec> {
  const record_info = base && { version: base.record_info.version };
  const body = { payload: [{ ...spec, record_info }], allow_data_loss: allowDataLoss };
  const [method, path] = base ? ["PUT", `/api/v1/specs/${base.id}`] : ["POST", "/api/v1/specs"];
  const { payload } = await call<{ payload: [Spec] }>(method, path, { body });
  noteSpec(payload[0]);
  return payload[0];
}

export async function deleteSpec(spec: Spec, withRecords: boolean): Promise<void> {
  await call("DELETE", `/api/v1/specs/${spec.id}`, { query: { delete_records: withRecords } });
}

/** Every item of a list, through all its pages. */
export async function readPages<Item>(
  path: string,
  key: "payload" | "changes",
  signal?: AbortSignal,
): Promise<Item[]> {
  const items: Item[] = [];
  let page_token: string | undefined;
  do {
    const page: Record<typeof key, Item[]> & { next_page_token?: string } = await call("GET", path, {
      query: { page_size: 1000, page_token },
      signal,
    });
    items.push(...page[key]);
    page_token = page.next_page_token;
  } while (page_token);
  return items;
}

function isSameVersion(a: Spec, b: Spec): boolean {
  return a.id === b.id && a.record_info.updated === b.record_info.updated && a.problem === b.problem;
}

function setSpecs(all: Spec[]): void {
  specs.value = all.sort((a, b) => a.name.localeCompare(b.name) || a.id.localeCompare(b.id));
}
