import { computed, onScopeDispose, type Ref, ref, shallowRef, watch } from "vue";
import { call } from "../api/client.ts";
import { collectionPath, type RecordPage, type StoredRecord } from "../api/records.ts";
import type { Change, Spec } from "../api/specs.ts";
import { watchChanges } from "../api/watch-changes.ts";
import { type Loading, useLoad } from "../ui/use-load.ts";

const pageSize = 50;

export interface Listing {
  spec: Spec;
  filter: string;
  order: string;
}

export interface Records extends Loading<RecordPage> {
  total: Ref<number | undefined>;
  /** How many rows the pages before this one had. */
  offset: Ref<number>;
  /** The ids of the rows that have just been written, by anyone. */
  fresh: Ref<ReadonlySet<string>>;
  isLive: Ref<boolean>;
  turn(step: 1 | -1): void;
}

/** One page of records, kept up to date. Pages go by key, so the last of a million is as quick as the first. */
export function useRecords(listing: () => Listing): Records {
  const trail = shallowRef<{ token: string; offset: number }[]>([]);
  const [spec, filter, order] = [
    computed(() => listing().spec),
    computed(() => listing().filter),
    computed(() => listing().order),
  ];
  watch(
    [filter, order],
    () => {
      trail.value = [];
    },
    { flush: "sync" },
  );

  const list = (query: object, signal: AbortSignal): Promise<RecordPage> =>
    call("GET", collectionPath(spec.value), { query: { filter: filter.value, ...query }, signal });
  const page = useLoad(
    (signal) =>
      list({ order_by: order.value, page_size: pageSize, page_token: trail.value.at(-1)?.token }, signal),
    [spec, trail],
  );
  // Counting reads every match, so it waits until the rows are on screen.
  const counting = useLoad(
    async (signal) =>
      page.data.value ? (await list({ count: true, page_size: 1 }, signal)).total_size : undefined,
    [filter, (): boolean => page.data.value === undefined],
    50,
  );
  watch(filter, () => {
    counting.data.value = undefined;
  });

  const refresh = throttled(async () => {
    await page.reload();
    await counting.reload();
  });
  const fresh = ref(new Set<string>());

  function onChange({ action, record }: Change<StoredRecord>): void {
    fresh.value.add(record.id);
    setTimeout(() => fresh.value.delete(record.id), 2500);
    const shown = page.data.value;
    // An update cannot move a row that is neither filtered nor sorted by its values.
    if (action !== "update" || filter.value || !/^id\b/.test(order.value) || !shown || page.isLoading.value)
      refresh();
    else
      page.data.value = {
        ...shown,
        payload: shown.payload.map((row) => (row.id === record.id ? record : row)),
      };
  }

  const offset = computed(() => trail.value.at(-1)?.offset ?? 0);
  function turn(step: 1 | -1): void {
    const { next_page_token: token = "", payload = [] } = page.data.value ?? {};
    if (step === -1) trail.value = trail.value.slice(0, -1);
    else if (token && token !== trail.value.at(-1)?.token)
      trail.value = [...trail.value, { token, offset: offset.value + payload.length }];
  }

  const isLive = watchChanges(spec.value.plural, { onChange, onGap: refresh });
  return { ...page, total: counting.data, offset, fresh, isLive, turn };
}

/** Rests three times as long as the work took, so that a slow query cannot keep the server busy. */
function throttled(work: () => Promise<void>): () => void {
  let isWanted = false;
  let isRunning = false;
  let isGone = false;
  onScopeDispose(() => {
    isGone = true;
  });
  return async () => {
    isWanted = true;
    if (isRunning) return;
    isRunning = true;
    while (isWanted && !isGone) {
      isWanted = false;
      const start = performance.now();
      await work();
      await new Promise((resolve) => setTimeout(resolve, Math.max(200, 3 * (performance.now() - start))));
    }
    isRunning = false;
  };
}
