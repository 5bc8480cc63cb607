<script setup lang="ts">
import { computed } from "vue";
import { now } from "./clock.ts";

const props = defineProps<{ time: string }>();
const relative = new Intl.RelativeTimeFormat("en", { numeric: "auto" });

const text = computed(() => {
  const minutes = Math.round((Date.parse(props.time) - Math.max(now.value, Date.now())) / 60_000);
  if (minutes === 0) return "just now";
  if (Math.abs(minutes) < 60) return relative.format(minutes, "minute");
  if (Math.abs(minutes) < 24 * 60) return relative.format(Math.round(minutes / 60), "hour");
  if (Math.abs(minutes) < 7 * 24 * 60) return relative.format(Math.round(minutes / 24 / 60), "day");
  return new Date(props.time).toLocaleDateString(undefined, { dateStyle: "medium" });
});
</script>

<template>
  <time :datetime="time" :title="time">{{ text }}</time>
</template>
