<script setup lang="ts">
import { FileUp } from "@lucide/vue";
import { onScopeDispose, ref } from "vue";

// While this is mounted, the whole window takes a dropped file.
defineProps<{ text: string }>();
const emit = defineEmits<{ file: [File] }>();
const isOver = ref(false);

function track(event: DragEvent): void {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  isOver.value = event.type === "dragover" || (event.type === "dragleave" && event.relatedTarget !== null);
  const file = event.type === "drop" ? event.dataTransfer.files[0] : undefined;
  if (file !== undefined) emit("file", file);
}

const listening = new AbortController();
for (const type of ["dragover", "dragleave", "drop"] as const)
  addEventListener(type, track, { signal: listening.signal });
onScopeDispose(() => listening.abort());
</script>

<template>
  <div v-if="isOver" class="veil"><FileUp />{{ text }}</div>
</template>

<style scoped>
.veil {
  position: fixed;
  z-index: 10;
  inset: 0.75rem;
  display: grid;
  place-content: center;
  place-items: center;
  gap: 0.75rem;
  border: 2px dashed var(--accent);
  border-radius: var(--radius-lg);
  background: color-mix(in srgb, var(--accent-wash) 94%, transparent);
  color: var(--accent);
  font-size: var(--text-lg);
  font-weight: 580;
  pointer-events: none;
}
.veil svg {
  width: 2rem;
  height: 2rem;
}
</style>
