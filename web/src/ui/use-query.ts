import { computed, type WritableComputedRef } from "vue";
import { useRoute, useRouter } from "vue-router";

/** A text that lives in the address, so that it survives a reload and can be shared. */
export function useQuery(name: string): WritableComputedRef<string> {
  const route = useRoute();
  const router = useRouter();
  return computed({
    get: () => String([route.query[name]].flat()[0] ?? ""),
    set: (value) => router.replace({ query: { ...route.query, [name]: value || undefined } }),
  });
}
