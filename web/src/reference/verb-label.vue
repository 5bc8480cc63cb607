<script setup lang="ts">
defineProps<{ verb: string }>();
</script>

<template>
  <span class="verb mono" :class="verb.toLowerCase()">{{ verb }}</span>
</template>

<style scoped>
.verb {
  color: var(--warn);
  font-size: 0.6875rem;
  font-weight: 650;
}
.get {
  color: var(--blue);
}
.post {
  color: var(--good);
}
.delete {
  color: var(--bad);
}
</style>
