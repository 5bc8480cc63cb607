<script setup lang="ts">
import { Check, Copy } from "@lucide/vue";
import { ref } from "vue";

const props = defineProps<{ text: string; label: string }>();
const isCopied = ref(false);
/** A page that is neither on loopback nor on HTTPS has no clipboard. */
const canCopy = isSecureContext;

async function copy(): Promise<void> {
  await navigator.clipboard.writeText(props.text);
  isCopied.value = true;
  setTimeout(() => {
    isCopied.value = false;
  }, 1500);
}
</script>

<template>
  <button
    v-if="canCopy"
    type="button"
    class="button quiet icon"
    :aria-label="`Copy ${label}`"
    title="Copy"
    @click="copy"
  >
    <Check v-if="isCopied" />
    <Copy v-else />
  </button>
</template>
