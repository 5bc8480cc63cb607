<script setup lang="ts">
import FormField from "./form-field.vue";

defineOptions({ inheritAttrs: false });
defineProps<{ label: string; help?: string; problem?: string }>();
const text = defineModel<string>({ required: true });
</script>

<template>
  <FormField v-slot="{ control }" :label="label" :help="help" :problem="problem">
    <input
      v-model="text"
      class="input"
      autocomplete="off"
      spellcheck="false"
      v-bind="{ ...control, ...$attrs }"
    >
  </FormField>
</template>
