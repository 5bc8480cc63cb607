<script setup lang="ts">
import type { Progress } from "../../../src/studio/wire.ts";

defineProps<{ progress: Progress }>();
</script>

<template>
  <div class="stack tight">
    <p class="small muted" role="status">{{ progress.message }}</p>
    <div class="track" aria-hidden="true">
      <div v-if="progress.fraction === undefined" class="fill roaming" />
      <div v-else class="fill" :style="{ width: `${100 * progress.fraction}%` }" />
    </div>
  </div>
</template>

<style scoped>
.track {
  height: 0.375rem;
  overflow: hidden;
  border-radius: 1rem;
  background: var(--pressed);
}
.fill {
  height: 100%;
  border-radius: inherit;
  background: var(--accent);
  transition: width 0.2s;
}
.roaming {
  width: 30%;
  animation: roam 1.2s ease-in-out infinite alternate;
}
@keyframes roam {
  to {
    translate: 233%;
  }
}
</style>
