<script setup lang="ts">
import { ChevronRight } from "@lucide/vue";
import { ref, watchEffect } from "vue";
import TextField from "../ui/text-field.vue";
import { asModelName, type Draft } from "./draft.ts";
import type { Notes } from "./problems.ts";

/** `plural` is the one in force, which is the default where the draft has none. */
const props = defineProps<{ notes: Notes; isSaved: boolean; plural?: string }>();
const draft = defineModel<Draft>({ required: true });
const isOpen = ref(false);
watchEffect(() => {
  if (props.notes.plural || props.notes.package || props.notes.repository) isOpen.value = true;
});
</script>

<template>
  <details :open="isOpen" @toggle="isOpen = $event.newState === 'open'">
    <summary class="row">
      <h2>Address and package</h2>
      <ChevronRight class="muted" />
      <code v-if="plural && draft.name" class="muted push clip">/api/v1/{{ plural }}</code>
    </summary>
    <div class="columns">
      <TextField
        v-model="draft.plural"
        label="Plural"
        :placeholder="plural"
        help="The end of its URL."
        :problem="notes.plural"
      />
      <TextField
        v-model="draft.package"
        label="Package"
        :placeholder="asModelName(draft.name).toLowerCase()"
        :readonly="isSaved"
        :help="isSaved ? 'Fixed, as the name is.' : 'The proto package.'"
        :problem="notes.package"
      />
      <TextField
        v-model="draft.repository"
        label="Repository"
        placeholder="github.com/acme"
        help="For Go and Java names."
        :problem="notes.repository"
      />
    </div>
  </details>
</template>

<style scoped>
summary {
  border-radius: var(--radius-sm);
  cursor: pointer;
}
h2 {
  flex: none;
}
code {
  font-size: var(--text-xs);
}
[open] summary svg {
  rotate: 90deg;
}
.columns {
  margin-top: 0.75rem;
}
</style>
