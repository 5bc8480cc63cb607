<script setup lang="ts">
import { computed } from "vue";
import type { StoredRecord, Values } from "../api/records.ts";
import type { Field } from "../api/specs.ts";
import ModalDialog from "../ui/modal-dialog.vue";
import { compareRecords } from "./record-draft.ts";

const props = defineProps<{
  fields: readonly Field[];
  original: Values;
  mine: Values;
  theirs: StoredRecord;
}>();
defineEmits<{ close: []; discard: []; apply: [] }>();

const rows = computed(() => {
  const [mine = [], theirs = []] = [props.mine, props.theirs].map((side) =>
    compareRecords(props.fields, props.original, side),
  );
  return [...new Set([...theirs, ...mine].map(({ name }) => name))].map((name) => {
    const sides = [theirs, mine].map((side) => side.find((it) => it.name === name));
    return { name, sides, isClash: sides.every(Boolean) && sides[0]?.after !== sides[1]?.after };
  });
});
const hasClash = computed(() => rows.value.some(({ isClash }) => isClash));
</script>

<template>
  <ModalDialog
    :title="`${theirs.record_info.updated_by} saved this record first`"
    shape="wide"
    @close="$emit('close')"
  >
    <p class="muted">
      {{
        hasClash
          ? "You both changed the same field. If you apply your changes, yours replaces theirs there, and their other changes stay."
          : "You changed different fields, so both changes can stand."
      }}
    </p>
    <div class="card">
      <table class="table">
        <thead>
          <tr>
            <th>Field</th>
            <th>Theirs</th>
            <th>Yours</th>
          </tr>
        </thead>
        <tbody>
          <tr v-for="{ name, sides, isClash } in rows" :key="name" :class="{ 'tone-warn': isClash }">
            <td class="mono">{{ name }}</td>
            <td
              v-for="(side, index) in sides"
              :key="index"
              :class="side?.after === undefined ? 'muted' : 'mono'"
            >
              {{ side ? (side.after ?? "unset") : "unchanged" }}
            </td>
          </tr>
        </tbody>
      </table>
    </div>
    <template #actions>
      <button type="button" class="button" data-first @click="$emit('discard')">Discard mine</button>
      <button type="button" class="button primary" @click="$emit('apply')">Apply my changes</button>
    </template>
  </ModalDialog>
</template>

<style scoped>
.card {
  overflow: clip;
}
table {
  table-layout: fixed;
}
</style>
