<script setup lang="ts">
import { computed } from "vue";
import type { FormQuestion } from "../../../src/studio/wire.ts";
import QuestionInput from "./question-input.vue";

/** `above` is the part of the questions' names that the groups around this one stand for, with its dot. */
const props = defineProps<{
  questions: readonly FormQuestion[];
  answers: Map<string, string | string[]>;
  above: string;
  showsMissing: boolean;
}>();

/** A question by itself, or all those whose names share their next part. Each stands where its first is asked. */
const parts = computed(() => {
  const keyOf = ({ name }: FormQuestion): string =>
    /^[^.]+\.(?=.)/.exec(name.slice(props.above.length))?.[0] ?? name;
  return Array.from(Map.groupBy(props.questions, keyOf), ([key, members]) => ({
    key,
    members,
    single: members.find(({ name }) => name === key),
  }));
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
  <template v-for="{ key, members, single } in parts" :key="key">
    <QuestionInput
      v-if="single"
      :question="single"
      :label="single.label ?? inWords(key.slice(above.length))"
      :answers="answers"
      :shows-missing="showsMissing"
    />
    <fieldset v-else class="stack">
      <legend class="eyebrow">{{ inWords(key) }}</legend>
      <QuestionGroup
        :questions="members"
        :answers="answers"
        :above="above + key"
        :shows-missing="showsMissing"
      />
    </fieldset>
  </template>
</template>

<style scoped>
fieldset {
  padding: 0.5rem 0.875rem 0.875rem;
  border: 1px solid var(--line);
  border-radius: 10px;
}
legend {
  margin-left: -0.375rem;
  padding: 0 0.375rem;
}
</style>
