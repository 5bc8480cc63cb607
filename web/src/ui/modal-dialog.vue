<script setup lang="ts">
import { X } from "@lucide/vue";
import { onBeforeUnmount, onMounted, useId, useTemplateRef } from "vue";

// It is open for as long as it is mounted. Escape only asks its owner to close it, who may refuse.
defineProps<{ title: string; shape?: "wide" | "drawer" }>();
const emit = defineEmits<{ close: []; submit: [] }>();
const dialog = useTemplateRef<HTMLDialogElement>("dialog");
const titleId = useId();

onMounted(() => {
  dialog.value?.showModal();
  (
    dialog.value?.querySelector<HTMLElement>(
      "[data-first], .body :is(input, textarea, select):not([readonly])",
    ) ?? dialog.value
  )?.focus();
});
onBeforeUnmount(() => dialog.value?.close());

function closeIfOutside({ target }: Event): void {
  if (target === dialog.value) emit("close");
}
</script>

<template>
  <dialog
    ref="dialog"
    :class="shape"
    :aria-labelledby="titleId"
    @cancel.self.prevent="emit('close')"
    @keydown.esc.stop.prevent="emit('close')"
    @mousedown="closeIfOutside"
  >
    <form novalidate @submit.prevent.stop="emit('submit')">
      <div class="head row">
        <h2 :id="titleId" class="clip">{{ title }}</h2>
        <slot name="head" />
        <button type="button" class="button quiet icon push" aria-label="Close" @click="emit('close')">
          <X />
        </button>
      </div>
      <div class="body stack"><slot /></div>
      <div v-if="$slots.actions" class="actions row wrap"><slot name="actions" /></div>
    </form>
  </dialog>
</template>

<style scoped>
dialog {
  width: 28rem;
  max-width: calc(100vw - 1.5rem);
  max-height: none;
  padding: 0;
  border: 1px solid var(--line);
  border-radius: var(--radius-lg);
  background: var(--surface);
  box-shadow: var(--shadow-lg);
  color: inherit;
  outline: 0;
  animation: rise 0.14s ease-out;
}
dialog::backdrop {
  background: var(--backdrop);
}
form {
  display: flex;
  flex-direction: column;
  max-height: calc(100dvh - 3rem);
}
.head {
  gap: 0.75rem;
  padding: 0.875rem 0.875rem 0.5rem 1.25rem;
}
.body {
  position: relative;
  flex: 1;
  padding: 0.25rem 1.25rem 1.25rem;
  overflow-y: auto;
}
.body > :deep(*) {
  flex-shrink: 0;
}
.actions {
  justify-content: end;
  padding: 0.75rem 1.25rem;
  border-top: 1px solid var(--line);
  background: var(--sunken);
}
.wide {
  width: 40rem;
}
.drawer {
  width: 36rem;
  max-width: 100vw;
  margin: 0 0 0 auto;
  border-width: 0 0 0 1px;
  border-radius: 0;
  animation-name: slide;
}
.drawer > form {
  height: 100dvh;
  max-height: none;
}
.drawer > form > .head {
  padding-bottom: 0.875rem;
  border-bottom: 1px solid var(--line);
}
.drawer > form > .body {
  padding-top: 1.25rem;
}
@keyframes rise {
  from {
    translate: 0 0.5rem;
  }
}
@keyframes slide {
  from {
    translate: 2rem;
  }
}
</style>
