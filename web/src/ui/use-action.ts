import { type Ref, ref, shallowRef } from "vue";

export interface Action<Args extends unknown[]> {
  isBusy: Ref<boolean>;
  error: Ref<Error | undefined>;
  run(...args: Args): Promise<void>;
}

/** Something that a button does: once at a time, with its failure kept for the screen to show. */
export function useAction<Args extends unknown[]>(work: (...args: Args) => Promise<unknown>): Action<Args> {
  const isBusy = ref(false);
  const error = shallowRef<Error>();
  async function run(...args: Args): Promise<void> {
    if (isBusy.value) return;
    isBusy.value = true;
    error.value = undefined;
    try {
      await work(...args);
    } catch (cause) {
      error.value = cause as Error;
    }
    isBusy.value = false;
  }
  return { isBusy, error, run };
}
