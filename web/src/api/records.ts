import { call } from "./client.ts";
import type { RecordInfo, Spec } from "./specs.ts";

/** ProtoJSON has 64-bit integers and decimals as text, and they stay text throughout the app. */
export type Values = Record<string, unknown>;

export interface StoredRecord extends Values {
  id: string;
  record_info: RecordInfo;
}

export interface RecordPage {
  payload: StoredRecord[];
  next_page_token: string;
  total_size?: number;
}

export function collectionPath({ plural }: Spec): string {
  return `/api/v1/${plural}`;
}

export function recordPath(spec: Spec, id: string): string {
  return `${collectionPath(spec)}/${encodeURIComponent(id)}`;
}

export async function getRecord(spec: Spec, id: string, signal?: AbortSignal): Promise<StoredRecord> {
  // In the query, because a browser would resolve an id such as ".." in a path.
  return only(await call("GET", collectionPath(spec), { query: { id }, signal }));
}

export async function createRecord(spec: Spec, values: Values): Promise<StoredRecord> {
  return only(await call("POST", collectionPath(spec), { body: { payload: [values] } }));
}

export async function patchRecord(spec: Spec, id: string, patch: Values): Promise<StoredRecord> {
  return only(await call("PATCH", recordPath(spec, id), { body: { payload: [patch] } }));
}

/** All or none, and none if one has changed since it was read. */
export async function deleteRecords(spec: Spec, records: readonly StoredRecord[]): Promise<void> {
  const payload = records.map(({ id, record_info: { version } }) => ({ id, record_info: { version } }));
  await call("DELETE", collectionPath(spec), { body: { payload } });
}

function only({ payload }: { payload: [StoredRecord] }): StoredRecord {
  return payload[0];
}
