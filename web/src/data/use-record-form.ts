import { type ComputedRef, computed, type Ref, ref, shallowRef, watch } from "vue";
import { ApiError } from "../api/client.ts";
import { createRecord, getRecord, patchRecord, type StoredRecord, type Values } from "../api/records.ts";
import type { Field, Spec } from "../api/specs.ts";
import { type Entries, type FormProblems, toEntries, toPatch, toValues } from "./record-draft.ts";

export interface RecordForm {
  entries: Ref<Entries>;
  /** For a new record. Left empty, the server makes one. */
  id: Ref<string>;
  status: Ref<string>;
  values: ComputedRef<Values>;
  /** What the form held at first, in the same form as `values`. */
  original: ComputedRef<Values>;
  isDirty: ComputedRef<boolean>;
  problems: Ref<FormProblems>;
  /** The version that someone else saved first. */
  theirs: Ref<StoredRecord | undefined>;
  /** Resolves with whether the record was written. With `over`, the changes are made to that version. */
  save(over?: StoredRecord): Promise<boolean>;
}

/** The form for `record`, or for a new one while that is undefined. It keeps the fields that it began with. */
export function useRecordForm(spec: Spec, record: Ref<StoredRecord | undefined>): RecordForm {
  const { fields } = spec;
  const start = computed(() => record.value ?? defaultsOf(fields));
  const entries = ref<unknown>() as Ref<Entries>;
  const id = ref("");
  const status = ref("draft");
  const problems = shallowRef<FormProblems>(new Map());
  const theirs = shallowRef<StoredRecord>();
  watch(
    start,
    () => {
      entries.value = toEntries(fields, start.value);
      status.value = record.value?.record_info.status ?? "draft";
      problems.value = new Map();
    },
    { immediate: true },
  );

  const original = computed(() => toValues(fields, toEntries(fields, start.value), new Map()));
  const values = computed(() => toValues(fields, entries.value, new Map()));
  const patch = computed(() => toPatch(fields, original.value, values.value));
  const newStatus = computed(() =>
    status.value === (record.value?.record_info.status ?? "draft") ? undefined : status.value,
  );

  async function save(over?: StoredRecord): Promise<boolean> {
    const found: FormProblems = new Map();
    toValues(fields, entries.value, found);
    problems.value = found;
    theirs.value = undefined;
    if (found.size > 0) return false;
    const target = over ?? record.value;
    const record_info = { version: target?.record_info.version, status: newStatus.value };
    try {
      if (target === undefined) await createRecord(spec, { ...values.value, id: id.value, record_info });
      else await patchRecord(spec, target.id, { ...patch.value, record_info });
      return true;
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      if (error.status === "ABORTED" && target !== undefined) {
        theirs.value = await getRecord(spec, target.id);
        return false;
      }
      const placed = error.violations.map(({ field, description }): [string, string] => [
        field.replace(/^payload\[0\]\./, ""),
        description,
      ]);
      problems.value = new Map(placed);
      const hasPlace = (path: string): boolean =>
        ["id", ...fields.map(({ name }) => name)].includes(path.replace(/[.[].*/, ""));
      if (placed.length === 0 || !placed.every(([path]) => hasPlace(path))) throw error;
      return false;
    }
  }

  const isDirty = computed(
    () => Object.keys(patch.value).length > 0 || id.value !== "" || newStatus.value !== undefined,
  );
  return { entries, id, status, values, original, isDirty, problems, theirs, save };
}

/** A new record starts with its defaults, and with the objects that it must have. */
function defaultsOf(fields: readonly Field[]): Values {
  const needs = ({ required, fields: inner }: Field): boolean => required === true || inner.some(needs);
  return Object.fromEntries(
    fields.map((field) => [
      field.name,
      field.type === "object" && needs(field) ? defaultsOf(field.fields) : field.default,
    ]),
  );
}
