<script setup lang="ts">
import { computed } from "vue";
import type { Field } from "../api/specs.ts";
import { typeInfo } from "../model/field-types.ts";
import type { Entry } from "./record-draft.ts";

// Never type="number" or "date": those round, or drop what they cannot show.
const props = defineProps<{ field: Field }>();
const entry = defineModel<Entry>();
const canBeEmpty = computed(() => props.field.type === "string" || props.field.type === "bytes");

const text = computed({
  get: () => (typeof entry.value === "string" ? entry.value : ""),
  set(typed) {
    entry.value = typed === "" && !canBeEmpty.value ? undefined : typed;
  },
});
const choices = computed(() => ({ enum: props.field.values, bool: ["true", "false"] })[props.field.type]);
const placeholder = computed(() => {
  const { example, family } = typeInfo(props.field.type);
  if (entry.value === "" && canBeEmpty.value) return "Empty";
  return family === "time" ? `Not set. Write ${example}` : "Not set";
});
</script>

<template>
  <select v-if="choices" v-model="text" class="input" :class="{ muted: text === '' }">
    <option value="">Not set</option>
    <option v-for="choice in choices" :key="choice">{{ choice }}</option>
  </select>
  <textarea
    v-else-if="canBeEmpty || field.type === 'json'"
    v-model="text"
    class="input"
    :class="{ mono: field.type !== 'string' }"
    rows="1"
    :placeholder="placeholder"
    :spellcheck="field.type === 'string'"
  />
  <input v-else v-model="text" class="input" autocomplete="off" :placeholder="placeholder">
</template>
