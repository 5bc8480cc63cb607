<script setup lang="ts">
import { Plus, X } from "@lucide/vue";
import { reactive, watch } from "vue";

// A Packman template declares no questions. Its script takes any flags that it is given.
const props = defineProps<{ given: Map<string, string> }>();
const flags = reactive([{ name: "", value: "" }]);

watch(flags, () => {
  props.given.clear();
  for (const { name, value } of flags)
    if (/[^\s-]/.test(name)) props.given.set(name.trim().replace(/^-+/, ""), value);
});
</script>

<template>
  <fieldset class="stack tight">
    <legend class="small">Flags</legend>
    <p class="muted">A Packman template takes any flags. Its README should say which it reads.</p>
    <div v-for="(flag, index) in flags" :key="index" class="row">
      <input
        v-model="flag.name"
        class="input mono"
        :aria-label="`Name of flag ${index + 1}`"
        placeholder="port"
        autocapitalize="off"
        spellcheck="false"
      >
      <input
        v-model="flag.value"
        class="input mono"
        :aria-label="`Value of flag ${index + 1}`"
        placeholder="4000"
        autocapitalize="off"
        spellcheck="false"
      >
      <button
        type="button"
        class="button quiet icon"
        :aria-label="`Remove flag ${index + 1}`"
        @click="flags.splice(index, 1)"
      >
        <X />
      </button>
    </div>
    <button type="button" class="button add" @click="flags.push({ name: '', value: '' })">
      <Plus />Add a flag
    </button>
  </fieldset>
</template>

<style scoped>
p {
  font-size: var(--text-xs);
}
.add {
  align-self: start;
}
</style>
