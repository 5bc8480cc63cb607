<script setup lang="ts">
import { CircleAlert, CircleCheck, Info, TriangleAlert } from "@lucide/vue";

defineProps<{ tone: "bad" | "warn" | "good" | "info"; text: string }>();
const icons = { bad: CircleAlert, warn: TriangleAlert, good: CircleCheck, info: Info };
</script>

<template>
  <div class="notice" :class="`tone-${tone}`" :role="tone === 'bad' ? 'alert' : 'status'">
    <component :is="icons[tone]" />
    <div class="row wrap grow">
      <p>{{ text }}</p>
      <slot />
    </div>
  </div>
</template>

<style scoped>
.notice {
  display: flex;
  gap: 0.625rem;
  padding: 0.375rem 0.5rem 0.375rem 0.75rem;
  border-radius: var(--radius);
  font-size: var(--text-sm);
}
.notice > svg {
  margin-top: 0.5rem;
}
.row {
  color: var(--text);
}
p {
  flex: 1 1 14rem;
  min-width: 0;
  padding: 0.375rem 0;
  white-space: pre-wrap;
}
</style>
