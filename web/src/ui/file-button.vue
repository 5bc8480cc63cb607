<script setup lang="ts">
import { useTemplateRef } from "vue";

defineOptions({ inheritAttrs: false });
defineProps<{ accept: string }>();
const emit = defineEmits<{ file: [File] }>();
const picker = useTemplateRef<HTMLInputElement>("picker");

function picked(): void {
  const file = picker.value?.files?.[0];
  if (file !== undefined) emit("file", file);
  // The same file can then be picked again.
  if (picker.value) picker.value.value = "";
}
</script>

<template>
  <button type="button" v-bind="$attrs" @click="picker?.click()"><slot /></button>
  <input ref="picker" type="file" hidden :accept="accept" @change="picked">
</template>
