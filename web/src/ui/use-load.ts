import { onScopeDispose, type Ref, ref, shallowRef, type WatchSource, watch } from "vue";

export interface Loading<Data> {
  /** The last that was read. It stays while the next is on its way, and after a failure. */
  data: Ref<Data | undefined>;
  error: Ref<Error | undefined>;
  isLoading: Ref<boolean>;
  reload(): Promise<void>;
}

/** Reads now, and again `delayMs` after each change of `sources`. Only the latest read counts. */
export function useLoad<Data>(
  read: (signal: AbortSignal) => Promise<Data>,
  sources: WatchSource[] = [],
  delayMs = 0,
): Loading<Data> {
  const data = shallowRef<Data>();
  const error = shallowRef<Error>();
  const isLoading = ref(true);
  let latest = new AbortController();

  async function load(waitMs: number): Promise<void> {
    latest.abort();
    latest = new AbortController();
    const { signal } = latest;
    isLoading.value = true;
    try {
      if (waitMs > 0) await new Promise((resolve) => setTimeout(resolve, waitMs));
      signal.throwIfAborted();
      const result = await read(signal);
      signal.throwIfAborted();
      data.value = result;
      error.value = undefined;
    } catch (cause) {
      if (signal.aborted) return;
      error.value = cause as Error;
    }
    isLoading.value = false;
  }

  void load(0);
  watch(sources, () => load(delayMs));
  onScopeDispose(() => latest.abort());
  return { data, error, isLoading, reload: () => load(0) };
}
