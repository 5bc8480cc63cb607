<script setup lang="ts">
import { CircleAlert, RotateCw } from "@lucide/vue";
import EmptyState from "./empty-state.vue";

defineProps<{ title: string; error: Error }>();
defineEmits<{ retry: [] }>();
</script>

<template>
  <EmptyState :icon="CircleAlert" :title="title" :text="error.message" is-failure>
    <button type="button" class="button" @click="$emit('retry')"><RotateCw />Try again</button>
    <slot />
  </EmptyState>
</template>
