<script setup lang="ts">
import { Download } from "@lucide/vue";
import { watch } from "vue";
import { download } from "../api/client.ts";
import type { Spec } from "../api/specs.ts";
import DropMenu from "../ui/drop-menu.vue";
import { useAction } from "../ui/use-action.ts";

const props = defineProps<{ spec: Spec; filter: string; order: string }>();
const failure = defineModel<Error>("error");
const formats = { csv: "CSV", xlsx: "Excel", jsonl: "JSON Lines" };

const { run, isBusy, error } = useAction((format: string) =>
  download("/api/studio/export", {
    query: { spec: props.spec.id, format, filter: props.filter, order_by: props.order },
  }),
);
watch(error, (value) => {
  failure.value = value;
});
</script>

<template>
  <DropMenu class="button" :aria-busy="isBusy">
    <template #trigger><Download /><span class="wide-only">Export</span></template>
    <button
      v-for="(label, format) in formats"
      :key="format"
      type="button"
      role="menuitem"
      @click="run(format)"
    >
      {{ label }}<span class="muted push">{{ filter ? "matching" : "all" }} records</span>
    </button>
  </DropMenu>
</template>
