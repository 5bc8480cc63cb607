<script setup lang="ts">
import { onMounted, ref, useTemplateRef } from "vue";
import { signIn, token, tokenIn, wasRefused } from "../api/session.ts";
import TextField from "../ui/text-field.vue";
import BrandMark from "./brand-mark.vue";

const typed = ref("");
const dialog = useTemplateRef<HTMLDialogElement>("dialog");
onMounted(() => dialog.value?.showModal());

function submit(): void {
  const given = tokenIn(typed.value);
  if (given !== "" && given !== token.value) signIn(given);
}
</script>

<template>
  <dialog ref="dialog" aria-label="Sign in" @close="dialog?.showModal()">
    <form class="card stack" @submit.prevent="submit">
      <BrandMark />
      <div class="stack tight">
        <h1>Sign in to the studio</h1>
        <p class="muted">
          Open the link that Diecast printed in your terminal when it started, or paste it here.
        </p>
      </div>
      <TextField
        v-model="typed"
        label="Link or admin token"
        type="password"
        :problem="
          wasRefused
            ? 'That token is not valid. Each start makes a new one, unless DIECAST_ADMIN_TOKEN is set.'
            : undefined
        "
      />
      <button type="submit" class="button primary">Sign in</button>
    </form>
  </dialog>
</template>

<style scoped>
dialog {
  padding: 1rem;
  border: 0;
  background: none;
  color: inherit;
}
dialog::backdrop {
  background: var(--canvas);
}
form {
  gap: 1.25rem;
  max-width: 24rem;
  padding: 1.75rem;
  box-shadow: var(--shadow-sm);
}
</style>
