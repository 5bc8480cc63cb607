import { ref } from "vue";

export const toastText = ref("");
let timer: number | undefined;

/** Says that something succeeded. A failure is shown where it happened, and stays. */
export function toast(text: string): void {
  toastText.value = text;
  clearTimeout(timer);
  timer = setTimeout(() => {
    toastText.value = "";
  }, 4000);
}
