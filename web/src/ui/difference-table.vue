<script setup lang="ts">
import type { Difference } from "./difference.ts";

defineProps<{ differences: readonly Difference[] }>();
</script>

<template>
  <p v-if="differences.length === 0" class="muted small">Nothing differs.</p>
  <dl v-else class="card">
    <div v-for="({ name, before, after }, index) in differences" :key="index">
      <dt class="mono">{{ name }}</dt>
      <dd>
        <del v-if="before !== undefined" class="tone-bad"><span class="unseen">Was </span>{{ before }}</del>
        <ins v-if="after !== undefined" class="tone-good"><span class="unseen">Is </span>{{ after }}</ins>
      </dd>
    </div>
  </dl>
</template>

<style scoped>
dl {
  border-radius: 9px;
  font-size: var(--text-xs);
}
dl > div {
  display: grid;
  grid-template-columns: minmax(0, 2fr) minmax(0, 5fr);
  align-items: baseline;
  gap: 0.75rem;
  padding: 0.4375rem 0.5rem 0.4375rem 0.75rem;
}
dl > div + div {
  border-top: 1px solid var(--line);
}
@media (width < 30rem) {
  dl > div {
    grid-template-columns: minmax(0, 1fr);
    gap: 0.25rem;
    padding-left: 0.5rem;
  }
}
dt {
  font-size: inherit;
}
dd {
  display: grid;
  gap: 2px;
}
del,
ins {
  position: relative;
  min-width: 0;
  padding: 0.125rem 0.5rem 0.125rem 1.375rem;
  border-radius: var(--radius-sm);
  font-family: var(--mono);
  font-variant-ligatures: none;
  text-decoration: none;
  white-space: pre-wrap;
}
del::before,
ins::before {
  position: absolute;
  left: 0.4375rem;
  content: "+" / "";
}
del::before {
  content: "−" / "";
}
</style>
