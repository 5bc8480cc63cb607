<script setup lang="ts">
const { amount = 5 } = defineProps<{ label: string; amount?: number; isCards?: boolean }>();
</script>

<template>
  <div class="loading" :class="isCards ? 'cards' : 'stack'" role="status">
    <span class="unseen">{{ label }}</span>
    <div v-for="index in amount" :key="index" class="bar" />
  </div>
</template>

<style scoped>
/* It waits before it shows, so that a quick answer brings no flicker. */
.loading {
  animation: appear 0.2s 0.15s backwards;
}
.bar {
  height: 1.25rem;
  border-radius: var(--radius-sm);
  background: var(--pressed);
  animation: breathe 1.1s ease-in-out infinite alternate;
}
.stack .bar:nth-child(3n) {
  width: 82%;
}
.stack .bar:nth-child(3n + 1) {
  width: 64%;
}
.cards .bar {
  height: 8.5rem;
  border-radius: var(--radius-lg);
}
@keyframes appear {
  from {
    opacity: 0;
  }
}
@keyframes breathe {
  to {
    opacity: 0.5;
  }
}
</style>
