<script setup lang="ts">
import { type Operation, operations } from "../../../src/spec/spec-document.ts";

defineProps<{ problem?: string }>();
const on = defineModel<Record<Operation, boolean>>({ required: true });

const words: Record<Operation, [string, string]> = {
  create: ["Create", "Add records"],
  retrieve: ["Retrieve", "Read and watch"],
  update: ["Update", "Change records"],
  delete: ["Delete", "Remove records"],
};
</script>

<template>
  <section class="stack tight" aria-labelledby="operations-heading">
    <h2 id="operations-heading">Operations</h2>
    <div class="switches">
      <label v-for="operation in operations" :key="operation" class="card">
        <span class="row">
          <strong class="grow">{{ words[operation][0] }}</strong>
          <input
            v-model="on[operation]"
            type="checkbox"
            role="switch"
            :aria-checked="on[operation]"
            :aria-invalid="problem ? true : undefined"
          >
        </span>
        <span class="muted">{{ words[operation][1] }}</span>
      </label>
    </div>
    <p v-if="problem" class="problem" role="alert">Every operation is off. Turn one on.</p>
  </section>
</template>

<style scoped>
.switches {
  display: grid;
  grid-template-columns: repeat(auto-fit, minmax(8.25rem, 1fr));
  gap: 0.5rem;
}
label {
  padding: 0.625rem 0.75rem;
  border-radius: 9px;
  font-size: var(--text-sm);
  cursor: pointer;
}
.muted {
  font-size: var(--text-xs);
}
label input {
  width: 1.75rem;
  border-radius: 1rem;
  background:
    radial-gradient(circle, var(--surface) 5.5px, transparent 6.25px) 0 / 1rem no-repeat var(--muted);
  transition: background-position 0.12s;
  appearance: none;
}
label input:checked {
  background-color: var(--accent);
  background-position: 100%;
}
</style>
