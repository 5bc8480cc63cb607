<script setup lang="ts">
import type { Component } from "vue";

defineProps<{ icon: Component; title: string; text?: string; isFailure?: boolean }>();
</script>

<template>
  <div class="empty-state" :role="isFailure ? 'alert' : undefined">
    <span class="emblem" :class="isFailure ? 'tone-bad' : 'tone-accent'"><component :is="icon" /></span>
    <h2>{{ title }}</h2>
    <p v-if="text" class="muted">{{ text }}</p>
    <div v-if="$slots.default" class="row wrap"><slot /></div>
  </div>
</template>

<style scoped>
.empty-state {
  display: flex;
  flex: 1;
  flex-direction: column;
  align-items: center;
  justify-content: center;
  gap: 0.25rem;
  padding: 2.5rem var(--gutter) 3.5rem;
  text-align: center;
}
.emblem {
  display: grid;
  place-items: center;
  width: 2.75rem;
  height: 2.75rem;
  margin-bottom: 0.75rem;
  border-radius: var(--radius-lg);
}
.emblem svg {
  width: 1.25rem;
  height: 1.25rem;
}
h2,
p {
  max-width: min(100%, 28rem);
  text-wrap: pretty;
  white-space: pre-line;
}
.row {
  justify-content: center;
  margin-top: 1rem;
}
</style>
