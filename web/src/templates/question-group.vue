<script setup lang="ts">
import { computed } from "vue";
import type { FormQuestion } from "../../../src/studio/wire.ts";
import { sentence } from "../ui/format.ts";
import type { FormState } from "./form-state.ts";
import QuestionInput from "./question-input.vue";

/** `above` is the part of the questions' names that the groups around this one stand for, with its dot. */
const props = defineProps<{
  questions: readonly FormQuestion[];
  form: FormState;
  above: string;
  areParts?: boolean;
}>();

/** A question by itself, or all those whose names share their next part. Each stands where its first is asked. */
const items = computed(() => {
  const keyOf = ({ name }: FormQuestion): string =>
    /^[^.]+\.(?=.)/.exec(name.slice(props.above.length))?.[0] ?? name;
  return Array.from(Map.groupBy(props.questions, keyOf), ([key, members]) => {
    const single = members.find(({ name }) => name === key);
    return {
      key,
      members,
      single,
      label: single?.label ?? inWords(single ? key.slice(props.above.length) : key),
    };
  });
});

function inWords(name: string): string {
  const words = name
    .replace(/\.$/, "")
    .replace(/(?<=[a-z])(?=[A-Z][a-z])|[_-]+/g, " ")
    .trim();
  return words.charAt(0).toUpperCase() + words.slice(1) || name;
}
</script>

<template>
  <template v-for="{ key, members, single, label } in items" :key="key">
    <fieldset v-if="single?.parts && !form.answers.has(key)" class="stack">
      <legend class="eyebrow">{{ label }}</legend>
      <QuestionGroup :questions="single.parts" :form="form" :above="`${key}.`" are-parts />
      <p v-if="single.problem" class="problem" role="alert">{{ sentence(single.problem) }}</p>
      <button type="button" class="link" @click="form.answers.set(key, single.value ?? '')">
        Edit as JSON
      </button>
    </fieldset>
    <QuestionInput
      v-else-if="single"
      :question="single"
      :label="label"
      :answers="areParts ? form.parts : form.answers"
      :shows-missing="form.wasTried"
    />
    <fieldset v-else class="stack">
      <legend class="eyebrow">{{ label }}</legend>
      <QuestionGroup :questions="members" :form="form" :above="above + key" :are-parts="areParts" />
    </fieldset>
  </template>
</template>

<style scoped>
fieldset {
  gap: 0.75rem;
  padding: 0.5rem 0.875rem 0.875rem;
  border: 1px solid var(--line);
  border-radius: 10px;
}
legend {
  margin-left: -0.375rem;
  padding: 0 0.375rem;
}
.link {
  align-self: start;
  font-size: var(--text-xs);
}
</style>
