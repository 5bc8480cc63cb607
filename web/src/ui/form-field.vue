<script setup lang="ts">
import { computed, useId } from "vue";

// The slot gets the attributes that tie its control to the label and the note.
const props = defineProps<{ label: string; help?: string; problem?: string; isCode?: boolean }>();
const id = useId();
const control = computed(() => ({
  id,
  "aria-invalid": props.problem ? true : undefined,
  "aria-describedby": props.problem || props.help ? `${id}-note` : undefined,
}));
</script>

<template>
  <div class="form-field">
    <div class="row">
      <slot name="before" />
      <label :for="id" :class="{ mono: isCode }">{{ label }}</label>
      <slot name="after" />
    </div>
    <slot :control="control" />
    <p
      v-if="problem || help"
      :id="`${id}-note`"
      :class="problem ? 'problem' : 'muted'"
      :role="problem ? 'alert' : undefined"
    >
      {{ problem || help }}
    </p>
  </div>
</template>

<style scoped>
.form-field {
  display: flex;
  flex-direction: column;
  gap: 0.3125rem;
  min-width: 0;
}
label {
  min-width: 0;
  font-size: var(--text-sm);
  font-weight: 540;
}
p {
  font-size: var(--text-xs);
}
</style>
