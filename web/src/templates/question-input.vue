<script setup lang="ts">
import { computed } from "vue";
import type { FormQuestion } from "../../../src/studio/wire.ts";
import FormField from "../ui/form-field.vue";
import { sentence } from "../ui/format.ts";

const props = defineProps<{
  question: FormQuestion;
  label: string;
  answers: Map<string, string | string[]>;
  showsMissing: boolean;
}>();
const isTyped = computed(() => props.answers.has(props.question.name));

const answer = computed({
  get: () =>
    props.answers.get(props.question.name) ??
    props.question.value ??
    (props.question.type === "choices" ? [] : ""),
  set: (value) => props.answers.set(props.question.name, value),
});
const text = computed({
  get: () => String(answer.value),
  set(value) {
    answer.value = value;
  },
});
/** A question that has not been reached yet is no mistake. */
const problem = computed(() => {
  const { problem: found, value } = props.question;
  return found && (isTyped.value || props.showsMissing || value !== undefined) ? sentence(found) : undefined;
});
</script>

<template>
  <div v-if="question.type === 'boolean'">
    <label class="check small"
      ><input
        v-model="text"
        type="checkbox"
        true-value="true"
        false-value="false"
        :aria-invalid="problem ? true : undefined"
      >{{ label }}</label
    >
    <p v-if="problem || question.help" class="note" :class="problem ? 'problem' : 'muted'">
      {{ problem ?? question.help }}
    </p>
  </div>
  <fieldset v-else-if="question.type === 'choices'">
    <legend class="small">{{ label }}</legend>
    <div class="row wrap choices">
      <label v-for="choice in question.choices" :key="choice.value" class="check small"
        ><input
          v-model="answer"
          type="checkbox"
          :value="choice.value"
          :aria-invalid="problem ? true : undefined"
        >{{ choice.label }}</label
      >
    </div>
    <p v-if="problem || question.help" class="note" :class="problem ? 'problem' : 'muted'">
      {{ problem ?? question.help }}
    </p>
  </fieldset>
  <FormField v-else :label="label" :help="question.help" :problem="problem">
    <template #after>
      <button
        v-if="isTyped"
        type="button"
        class="link note push"
        :aria-label="`Reset ${label}`"
        tabindex="-1"
        @click="answers.delete(question.name)"
      >
        Reset
      </button>
    </template>
    <template #default="{ control }">
      <select v-if="question.type === 'choice'" v-model="text" v-bind="control" class="input">
        <option v-for="choice in question.choices" :key="choice.value" :value="choice.value">
          {{ choice.label }}
        </option>
      </select>
      <input
        v-else-if="question.secret"
        v-model="text"
        v-bind="control"
        class="input"
        type="password"
        autocomplete="off"
      >
      <textarea
        v-else-if="question.type === 'json' || text.includes('\n')"
        v-model="text"
        v-bind="control"
        class="input mono"
        rows="3"
        spellcheck="false"
      />
      <input
        v-else
        v-model="text"
        v-bind="control"
        class="input"
        autocomplete="off"
        autocapitalize="off"
        spellcheck="false"
      >
    </template>
  </FormField>
</template>

<style scoped>
.check,
legend {
  font-weight: 540;
}
.choices {
  gap: 0.125rem 1rem;
  margin-top: 0.25rem;
}
.choices .check {
  font-weight: inherit;
}
.note {
  flex: none;
  font-size: var(--text-xs);
}
</style>
