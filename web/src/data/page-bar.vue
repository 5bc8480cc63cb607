<script setup lang="ts">
import { ChevronLeft, ChevronRight } from "@lucide/vue";
import { count } from "../ui/format.ts";

defineProps<{
  offset: number;
  shown: number;
  total: number | undefined;
  hasNext: boolean;
  isLive: boolean;
}>();
defineEmits<{ turn: [1 | -1] }>();
</script>

<template>
  <div class="page-bar row small muted">
    <span v-if="offset === 0 && !hasNext">{{ count(shown, "record") }}</span>
    <span v-else>
      {{ (offset + Math.min(shown, 1)).toLocaleString("en") }}–{{ (offset + shown).toLocaleString("en") }}
      <template v-if="total !== undefined">of {{ count(total, "record") }}</template>
    </span>
    <span v-if="!isLive" class="badge tone-warn">Not following changes</span>
    <button
      type="button"
      class="button quiet icon push"
      aria-label="Previous page"
      :disabled="offset === 0"
      @click="$emit('turn', -1)"
    >
      <ChevronLeft />
    </button>
    <button
      type="button"
      class="button quiet icon"
      aria-label="Next page"
      :disabled="!hasNext"
      @click="$emit('turn', 1)"
    >
      <ChevronRight />
    </button>
  </div>
</template>

<style scoped>
.page-bar {
  padding: 0.375rem calc(var(--gutter) - 0.5rem) 0.375rem var(--gutter);
  border-top: 1px solid var(--line);
  font-variant-numeric: tabular-nums;
}
</style>
