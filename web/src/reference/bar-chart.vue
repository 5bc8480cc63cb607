<script setup lang="ts">
import { computed } from "vue";

/** The last value is at the right edge, and time that has not passed yet is blank to the left. */
const props = defineProps<{ values: readonly number[] }>();
const slots = 45;
const height = 40;

const bars = computed(() => {
  const shown = props.values.slice(-slots);
  const top = Math.max(...shown) || 1;
  return Array.from({ length: slots }, (_, index) => {
    const value = shown[index - slots + shown.length] ?? 0;
    return { isEmpty: value === 0, height: Math.max(value === 0 ? 1.5 : 3, (height * value) / top) };
  });
});
</script>

<template>
  <svg :viewBox="`0 0 ${slots} ${height}`" preserveAspectRatio="none" aria-hidden="true">
    <rect
      v-for="(bar, index) in bars"
      :key="index"
      :x="index"
      :y="height - bar.height"
      width="0.7"
      :height="bar.height"
      :class="{ empty: bar.isEmpty }"
    />
  </svg>
</template>

<style scoped>
svg {
  flex: 1 1 8rem;
  min-width: 0;
  height: 2.5rem;
  margin-bottom: 0.3125rem;
  fill: currentColor;
}
.empty {
  fill: var(--line-strong);
}
</style>
