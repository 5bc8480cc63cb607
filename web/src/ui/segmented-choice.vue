<script setup lang="ts" generic="Option extends string">
import { useId } from "vue";

defineProps<{ label: string; options: readonly Option[] }>();
const chosen = defineModel<Option>({ required: true });
const name = useId();
</script>

<template>
  <div class="segments" role="radiogroup" :aria-label="label">
    <label v-for="option in options" :key="option">
      <input v-model="chosen" type="radio" :name="name" :value="option">
      {{ option }}
    </label>
  </div>
</template>

<style scoped>
.segments {
  display: inline-flex;
  flex: none;
  width: fit-content;
  max-width: 100%;
  padding: 2px;
  overflow-x: auto;
  border-radius: var(--radius);
  background: var(--hover);
}
label {
  position: relative;
  padding: 0 0.625rem;
  border-radius: var(--radius-sm);
  color: var(--muted);
  font-size: var(--text-sm);
  font-weight: 520;
  line-height: calc(var(--control) - 4px);
  white-space: nowrap;
}
label input {
  position: absolute;
  inset: 0;
  width: 100%;
  height: 100%;
  border-radius: inherit;
  outline-offset: -1px;
  appearance: none;
}
label:has(:checked) {
  background: light-dark(var(--raised), var(--pressed));
  box-shadow: var(--shadow-sm);
  color: var(--text);
}
</style>
