<script setup lang="ts">
import { computed } from "vue";
import { typeInfo } from "./field-types.ts";

const props = defineProps<{ type: string }>();
const info = computed(() => typeInfo(props.type));
</script>

<template>
  <component :is="info.icon" :class="info.family" />
</template>

<style scoped>
.text {
  color: var(--blue);
}
.number {
  color: var(--violet);
}
.time {
  color: var(--teal);
}
.choice {
  color: var(--warn);
}
.structure {
  color: var(--muted);
}
</style>
