<script setup lang="ts">
import type { Spec } from "../api/specs.ts";
import { toast } from "../ui/toast.ts";
import SpecDesigner from "./spec-designer.vue";

defineProps<{ spec: Spec }>();
</script>

<template>
  <SpecDesigner :saved="spec" @saved="toast(`Version ${$event.record_info.version} is live.`)" />
</template>
