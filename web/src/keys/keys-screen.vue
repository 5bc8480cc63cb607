<script setup lang="ts">
import PageHeading from "../ui/page-heading.vue";
import KeyManager from "./key-manager.vue";
</script>

<template>
  <div class="page">
    <PageHeading
      title="API keys"
      text="A key lets a program call your services, and names it in the history of what it writes."
    />
    <KeyManager />
  </div>
</template>
