<script setup lang="ts">
import { ListFilter, X } from "@lucide/vue";
import { computed, nextTick, ref, useId, useTemplateRef, watch } from "vue";
import type { Field } from "../api/specs.ts";
import TypeIcon from "../model/type-icon.vue";
import { complete } from "./filter.ts";

const props = defineProps<{ fields: readonly Field[]; isInvalid: boolean }>();
/** Changes only when Enter is pressed: half a filter is an error. */
const applied = defineModel<string>({ required: true });
const input = useTemplateRef<HTMLInputElement>("input");
const id = useId();
const typed = ref(applied.value);
const caret = ref<number>();
const active = ref(-1);
watch(applied, (text) => {
  typed.value = text;
});

const completion = computed(() => complete(typed.value.slice(0, caret.value), props.fields));
const options = computed(() => (caret.value === undefined ? [] : completion.value.options));

function suggest(): void {
  caret.value = input.value?.selectionStart ?? 0;
  active.value = -1;
}

async function accept(text: string): Promise<void> {
  const end = caret.value ?? 0;
  const head = `${typed.value.slice(0, end - completion.value.word.length)}${text} `;
  typed.value = head + typed.value.slice(end);
  await nextTick();
  input.value?.setSelectionRange(head.length, head.length);
  suggest();
}

function press(event: KeyboardEvent): void {
  const { key } = event;
  const { length } = options.value;
  const option =
    options.value[key === "Tab" && completion.value.word ? Math.max(active.value, 0) : active.value];
  if ((key === "ArrowDown" || key === "ArrowUp") && length > 0)
    active.value = (key === "ArrowDown" ? active.value + 1 : Math.max(active.value, 0) + length - 1) % length;
  else if ((key === "Enter" || key === "Tab") && option) accept(option.text);
  else if (key === "Enter") apply(typed.value);
  else if (key === "Escape") caret.value = undefined;
  else return;
  event.preventDefault();
}

function apply(text: string): void {
  typed.value = text;
  applied.value = text.trim();
  caret.value = undefined;
}
</script>

<template>
  <div class="input row filter-box" :aria-invalid="isInvalid || undefined">
    <ListFilter class="muted" />
    <input
      ref="input"
      v-model="typed"
      class="mono"
      role="combobox"
      aria-label="Filter"
      placeholder="Search, or filter: field > value"
      autocomplete="off"
      autocapitalize="off"
      spellcheck="false"
      aria-autocomplete="list"
      :aria-expanded="options.length > 0"
      :aria-controls="id"
      :aria-activedescendant="active >= 0 ? `${id}-${active}` : undefined"
      @input="suggest"
      @click="suggest"
      @blur="caret = undefined"
      @keydown="press"
    >
    <button v-if="typed" type="button" class="muted row" aria-label="Clear the filter" @click="apply('')">
      <X />
    </button>
    <div v-show="options.length > 0" :id="id" role="listbox" aria-label="Suggestions">
      <div
        v-for="({ text, type }, index) in options"
        :id="`${id}-${index}`"
        :key="text"
        class="row mono"
        role="option"
        tabindex="-1"
        :aria-selected="index === active"
        @mousedown.prevent="accept(text)"
      >
        <TypeIcon :type="type" /><span class="clip">{{ text }}</span>
      </div>
    </div>
  </div>
</template>

<style scoped>
.filter-box {
  position: relative;
  padding-block: 0;
}
input {
  flex: 1;
}
[role="listbox"] {
  position: absolute;
  z-index: 5;
  top: calc(100% + 6px);
  left: 0;
  width: min(100%, 20rem);
  padding: 0.3125rem;
  border: 1px solid var(--line);
  border-radius: 10px;
  background: var(--raised);
  box-shadow: var(--shadow-lg);
}
[role="option"] {
  padding: 0.3125rem 0.5rem;
  border-radius: var(--radius-sm);
  cursor: pointer;
}
[role="option"]:hover,
[aria-selected="true"] {
  background: var(--pressed);
}
</style>
