import { onScopeDispose } from "vue";
import { useRouter } from "vue-router";
import { confirm } from "./confirm.ts";

export const saveKeys = /Mac|iP/.test(navigator.platform) ? "⌘S" : "Ctrl S";

/** Gives an editor the save shortcut, and asks before any way out loses what `isDirty` says is unsaved. */
export function useEditing(isDirty: () => boolean, save: () => void): void {
  const listening = new AbortController();
  const { signal } = listening;
  addEventListener("beforeunload", (event) => isDirty() && event.preventDefault(), { signal });
  addEventListener(
    "keydown",
    (event) => {
      if (event.key.toLowerCase() !== "s" || !(event.ctrlKey || event.metaKey)) return;
      event.preventDefault();
      save();
    },
    { signal },
  );
  const removeGuard = useRouter().beforeEach(
    () =>
      !isDirty() ||
      confirm({ title: "Discard your changes?", text: "They have not been saved.", action: "Discard" }),
  );
  onScopeDispose(() => {
    listening.abort();
    removeGuard();
  });
}
