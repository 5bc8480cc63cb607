<script setup lang="ts">
import { Calendar } from "@lucide/vue";
import { useTemplateRef } from "vue";

defineProps<{ label: string; day: string }>();
const emit = defineEmits<{ pick: [string | undefined] }>();
const input = useTemplateRef<HTMLInputElement>("input");
</script>

<template>
  <span class="day-picker row">
    <button type="button" class="button icon" :aria-label="label" @click="input?.showPicker()">
      <Calendar />
    </button>
    <input ref="input" type="date" :value="day" @change="emit('pick', input?.value || undefined)">
  </span>
</template>

<style scoped>
.day-picker {
  position: relative;
  flex: none;
}
/* Only its calendar is used, which opens where it stands. */
input {
  position: absolute;
  inset: 0 0 0 auto;
  width: 14rem;
  visibility: hidden;
}
</style>
