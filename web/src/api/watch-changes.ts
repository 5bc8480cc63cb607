import { onScopeDispose, type Ref, ref } from "vue";
import { linesOf, send } from "./client.ts";
import type { Change } from "./specs.ts";

const retryMs = 1500;
/** An import makes changes far faster than a page can show them. */
const maxChangesASecond = 300;

export interface Watcher<Item> {
  onChange(change: Change<Item>): void;
  /** Changes may have been missed, so all must be read again. */
  onGap(): void;
}

/** Follows a collection for as long as the component lives. The result says whether it is connected. */
export function watchChanges<Item>(plural: string, watcher: Watcher<Item>): Ref<boolean> {
  const isLive = ref(false);
  let current = new AbortController();

  async function follow(signal: AbortSignal): Promise<void> {
    const response = await send("GET", `/api/v1/${plural}:watch`, { signal });
    isLive.value = true;
    watcher.onGap();
    let second = { start: performance.now(), changes: 0 };
    for await (const line of linesOf(response)) {
      if (line.startsWith("event: error")) break;
      if (!line.startsWith("data: ")) continue;
      if (performance.now() - second.start > 1000) second = { start: performance.now(), changes: 0 };
      if (++second.changes > maxChangesASecond) return;
      watcher.onChange(JSON.parse(line.slice("data: ".length)));
    }
  }

  // A browser gives all its tabs six connections between them, so a hidden tab holds none.
  async function restart(): Promise<void> {
    current.abort();
    current = new AbortController();
    const { signal } = current;
    while (!signal.aborted && !document.hidden) {
      const attempt = new AbortController();
      await follow(AbortSignal.any([signal, attempt.signal])).catch(() => {
        if (!signal.aborted) isLive.value = false;
      });
      attempt.abort();
      await new Promise((resolve) => setTimeout(resolve, retryMs));
    }
  }

  void restart();
  document.addEventListener("visibilitychange", restart);
  onScopeDispose(() => {
    current.abort();
    document.removeEventListener("visibilitychange", restart);
  });
  return isLive;
}
