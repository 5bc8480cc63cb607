<script setup lang="ts">
import type { Spec } from "../api/specs.ts";
import DownloadRow from "./download-row.vue";
import { languages } from "./languages.ts";
import PushRow from "./push-row.vue";

defineProps<{ spec: Spec }>();
</script>

<template>
  <div class="page">
    <section>
      <div>
        <h2>A repository of your own</h2>
        <p class="muted small">
          The same service as a project to extend and deploy. It runs without the studio.
        </p>
      </div>
      <ul class="card">
        <DownloadRow
          :spec-id="spec.id"
          kind="repository"
          name="The repository"
          about="Source, tests and deployment files, as a zip."
          is-main
        />
        <PushRow :spec-id="spec.id" />
      </ul>
    </section>
    <section>
      <div>
        <h2>Client libraries</h2>
        <p class="muted small">
          Typed clients with this model's fields. All but TypeScript need their language's tools on the
          studio's machine.
        </p>
      </div>
      <ul class="card">
        <DownloadRow
          v-for="language in languages"
          :key="language.kind"
          :spec-id="spec.id"
          v-bind="language"
        />
      </ul>
    </section>
    <section>
      <div>
        <h2>The contract</h2>
        <p class="muted small">For any other language or tool.</p>
      </div>
      <ul class="card">
        <DownloadRow :spec-id="spec.id" kind="protos" name="The protos" about="With all that they import." />
        <DownloadRow
          :spec-id="spec.id"
          kind="spec"
          name="The spec"
          about="One YAML file, for diecast serve and diecast new."
        />
      </ul>
    </section>
  </div>
</template>

<style scoped>
.page {
  gap: 2rem;
}
section {
  display: grid;
  gap: 0.75rem 3rem;
  max-width: 62rem;
}
section > div p {
  margin-top: 0.25rem;
}
ul > :deep(li) {
  padding: 0.75rem 1rem;
}
ul > :deep(li + li) {
  border-top: 1px solid var(--line);
}
@media (width >= 64rem) {
  section {
    grid-template-columns: 17rem minmax(0, 1fr);
  }
}
</style>
