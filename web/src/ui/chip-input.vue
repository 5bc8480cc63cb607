<script setup lang="ts">
import { X } from "@lucide/vue";
import { ref } from "vue";

// A list of short texts. Each can be edited where it stands, so an enum's value can be renamed without moving.
defineOptions({ inheritAttrs: false });
defineProps<{ noun: string }>();
const chips = defineModel<string[]>({ required: true });
const typed = ref("");

function add(): void {
  const fresh = typed.value.split(",").map((text) => text.trim());
  chips.value = [...chips.value, ...fresh.filter((text) => text !== "" && !chips.value.includes(text))];
  typed.value = "";
}

function rename(index: number, { target }: Event): void {
  chips.value = chips.value.with(index, (target as HTMLInputElement).value);
}
</script>

<template>
  <div class="input chips" :aria-invalid="$attrs['aria-invalid'] ? true : undefined">
    <span v-for="(chip, index) in chips" :key="index" class="chip">
      <input
        :value="chip"
        :size="Math.max(chip.length, 1)"
        :aria-label="`${noun} ${index + 1}`"
        @input="rename(index, $event)"
      >
      <button type="button" :aria-label="`Remove ${chip}`" @click="chips = chips.toSpliced(index, 1)">
        <X />
      </button>
    </span>
    <input
      v-model="typed"
      class="next"
      autocomplete="off"
      :placeholder="`Add a ${noun}`"
      v-bind="$attrs"
      @input="typed.includes(',') && add()"
      @keydown.enter.prevent="add"
      @blur="typed && add()"
    >
  </div>
</template>

<style scoped>
.chips {
  display: flex;
  flex-wrap: wrap;
  align-items: center;
  gap: 0.25rem;
  padding: 0.1875rem 0.25rem;
}
input {
  field-sizing: content;
}
.next {
  flex: 1 0 5rem;
  padding-left: 0.375rem;
}
.chip {
  display: inline-flex;
  max-width: 100%;
  padding-left: 0.5rem;
  border-radius: var(--radius-sm);
  background: var(--pressed);
  font-size: var(--text-sm);
}
.chip:focus-within {
  background: var(--accent-wash);
}
.chip button {
  display: grid;
  flex: none;
  place-items: center;
  width: 1.5rem;
  height: 1.5rem;
  border-radius: var(--radius-sm);
  color: var(--muted);
}
.chip svg {
  width: 0.75rem;
}
</style>
