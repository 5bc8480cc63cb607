<script setup lang="ts">
import type { Field } from "../api/specs.ts";
import { describeRules } from "../model/describe-rules.ts";
import TypeIcon from "../model/type-icon.vue";

defineProps<{ fields: readonly Field[] }>();

function rowsOf(fields: readonly Field[], above = ""): { path: string; field: Field }[] {
  return fields.flatMap((field) => [
    { path: above + field.name, field },
    ...rowsOf(field.fields, `${above}${field.name}.`),
  ]);
}
</script>

<template>
  <section class="stack tight">
    <h2>Fields</h2>
    <div class="card" tabindex="0" role="group" aria-label="Fields">
      <table class="table">
        <thead>
          <tr>
            <th>Name</th>
            <th>Type</th>
            <th>Rules</th>
            <th>Description</th>
          </tr>
        </thead>
        <tbody>
          <tr v-for="{ path, field } in rowsOf(fields)" :key="path">
            <td>
              <span class="row mono"><TypeIcon :type="field.type" />{{ path }}</span>
            </td>
            <td class="mono muted">{{ field.type }}</td>
            <td>
              <span class="row wrap rules"
                ><span v-for="rule in describeRules(field)" :key="rule" class="badge">{{ rule }}</span></span
              >
            </td>
            <td class="muted">{{ field.description }}</td>
          </tr>
        </tbody>
      </table>
    </div>
  </section>
</template>

<style scoped>
.card {
  overflow-x: auto;
}
table {
  min-width: 36rem;
}
.rules {
  gap: 0.25rem;
  max-width: 22rem;
}
</style>
