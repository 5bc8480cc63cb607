<script setup lang="ts">
import { CircleCheck } from "@lucide/vue";
import { openQuestion } from "../ui/confirm.ts";
import ModalDialog from "../ui/modal-dialog.vue";
import { toastText } from "../ui/toast.ts";
</script>

<template>
  <ModalDialog
    v-if="openQuestion"
    :title="openQuestion.title"
    @close="openQuestion.answer(false)"
    @submit="openQuestion.answer(true)"
  >
    <p class="muted">{{ openQuestion.text }}</p>
    <template #actions>
      <button type="button" class="button" data-first @click="openQuestion.answer(false)">Cancel</button>
      <button type="submit" class="button danger">{{ openQuestion.action }}</button>
    </template>
  </ModalDialog>
  <div role="status">
    <p v-if="toastText" class="toast row"><CircleCheck />{{ toastText }}</p>
  </div>
</template>

<style scoped>
.toast {
  position: fixed;
  bottom: 4.5rem;
  left: 50%;
  width: max-content;
  max-width: calc(100vw - 2rem);
  padding: 0.5625rem 1rem 0.5625rem 0.75rem;
  border-radius: 10px;
  background: var(--text);
  box-shadow: var(--shadow-lg);
  color: var(--surface);
  font-size: var(--text-sm);
  font-weight: 500;
  pointer-events: none;
  translate: -50%;
}
</style>
