<script setup lang="ts">
import { RouterLink } from "vue-router";
import type { Spec } from "../api/specs.ts";
import { count } from "../ui/format.ts";
import TimeAgo from "../ui/time-ago.vue";

defineProps<{ spec: Spec; records: number | undefined }>();
</script>

<template>
  <RouterLink class="card tile" :to="`/services/${spec.id}`">
    <div>
      <div class="row">
        <h2 class="clip grow">{{ spec.name }}</h2>
        <span v-if="spec.problem" class="badge tone-bad">Not served</span>
        <span v-for="tag in spec.tags.slice(0, spec.problem ? 0 : 2)" :key="tag" class="badge tag">{{
          tag
        }}</span>
      </div>
      <p class="path mono muted clip">/api/v1/{{ spec.plural }}</p>
    </div>
    <p class="about small">{{ spec.description || spec.fields.map(({ name }) => name).join(", ") }}</p>
    <p class="facts row muted">
      <span v-if="records !== undefined">{{ count(records, "record") }} ·</span>
      <span>{{ count(spec.fields.length, "field") }}</span>
      <TimeAgo class="push" :time="spec.record_info.updated" />
    </p>
  </RouterLink>
</template>

<style scoped>
.tag {
  max-width: 25%;
}
.path,
.facts {
  gap: 0.25rem;
  font-size: var(--text-xs);
}
.about {
  display: -webkit-box;
  overflow: hidden;
  -webkit-box-orient: vertical;
  -webkit-line-clamp: 2;
}
.facts {
  margin-top: auto;
  padding-top: 0.5rem;
}
</style>
