<script setup lang="ts">
import { computed } from "vue";
import type { Field } from "../api/specs.ts";
import { typeInfo } from "../model/field-types.ts";

// Absent, empty and zero each look different, and no number is ever parsed.
const props = defineProps<{ field: Field; value: unknown }>();
const maxLength = 200;
const maxItems = 3;

function show(value: unknown): string {
  const isLiteral = typeof value === "string" && props.field.type !== "json" && value.trim() !== "";
  const text = isLiteral ? value : JSON.stringify(value);
  return props.field.type === "timestamp" ? text.replace("T", " ") : text.slice(0, maxLength);
}

const items = computed(() => (props.field.is_list && Array.isArray(props.value) ? props.value : undefined));
const isCode = computed(
  () => typeInfo(props.field.type).family === "structure" || props.field.type === "bytes",
);
</script>

<template>
  <span v-if="value === undefined" class="absent" title="Not set"><span class="unseen">not set</span></span>
  <span v-else-if="value === '' || items?.length === 0" class="empty muted">{{
    items ? "no items" : "empty"
  }}</span>
  <span v-else-if="items" class="items">
    <span v-for="(item, index) in items.slice(0, maxItems)" :key="index" class="badge">{{ show(item) }}</span>
    <span v-if="items.length > maxItems" class="muted">+{{ items.length - maxItems }}</span>
  </span>
  <span
    v-else-if="field.type === 'enum' || field.type === 'bool'"
    class="badge"
    :class="{ 'tone-good': value === true, choice: field.type === 'enum' }"
    >{{
      value
    }}</span
  >
  <span v-else class="text clip" :class="{ mono: isCode, figures: field.type !== 'string' }">{{
    show(value)
  }}</span>
</template>

<style scoped>
.absent {
  display: inline-block;
  width: 0.625rem;
  border-top: 1.5px solid var(--line-strong);
  vertical-align: middle;
}
.empty {
  font-size: var(--text-xs);
  font-style: italic;
}
.items {
  display: flex;
  align-items: center;
  gap: 0.25rem;
}
.badge {
  max-width: 11rem;
}
.choice {
  color: var(--text);
}
.text {
  display: block;
  max-width: 22rem;
}
.mono {
  font-size: var(--text-xs);
}
.figures {
  font-variant-numeric: tabular-nums;
}
.figures:not(.mono) {
  max-width: none;
}
</style>
