<script setup lang="ts">
import { computed } from "vue";
import { describeRules } from "../model/describe-rules.ts";
import { type FieldDraft, toFieldDocument } from "./draft.ts";

const props = defineProps<{ field: FieldDraft }>();
const rules = computed(() => describeRules(toFieldDocument(props.field)));
const isRenamed = computed(
  () => props.field.savedName !== undefined && props.field.savedName !== props.field.name,
);
</script>

<template>
  <span class="field-badges">
    <span v-if="isRenamed" class="badge tone-warn">was {{ field.savedName }}</span>
    <span v-for="rule in rules" :key="rule" class="badge">{{ rule }}</span>
  </span>
</template>

<style scoped>
/* Those that do not fit wrap out of sight. */
.field-badges {
  display: flex;
  flex-wrap: wrap;
  justify-content: end;
  gap: 0.25rem;
  max-width: 42%;
  height: 1.25rem;
  overflow: hidden;
}
</style>
