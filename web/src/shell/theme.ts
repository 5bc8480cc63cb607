import { ref, watchEffect } from "vue";

const storageKey = "diecast-theme";

export const themes = ["system", "light", "dark"] as const;

export const theme = ref(themes.find((name) => name === localStorage.getItem(storageKey)) ?? "system");

watchEffect(() => {
  document.documentElement.dataset.theme = theme.value;
  localStorage.setItem(storageKey, theme.value);
});
