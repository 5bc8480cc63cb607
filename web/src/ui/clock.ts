import { ref } from "vue";

/** One clock for all that says how long ago something was. */
export const now = ref(Date.now());

setInterval(() => {
  now.value = Date.now();
}, 30_000);
