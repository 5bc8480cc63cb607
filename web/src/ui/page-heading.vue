<script setup lang="ts">
import { watchEffect } from "vue";

const props = defineProps<{ title: string; text?: string }>();
watchEffect(() => {
  document.title = `${props.title} · Diecast`;
});
</script>

<template>
  <div class="heading row wrap">
    <div class="words">
      <h1>{{ title }}</h1>
      <p v-if="text" class="muted">{{ text }}</p>
    </div>
    <slot />
  </div>
</template>

<style scoped>
.heading {
  gap: 0.75rem 0.5rem;
}
.words {
  flex: 1 1 16rem;
  min-width: 0;
}
p {
  margin-top: 0.25rem;
}
</style>
