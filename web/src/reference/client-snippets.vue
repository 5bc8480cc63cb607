<script setup lang="ts">
import { computed, ref } from "vue";
import { RouterLink } from "vue-router";
import { call } from "../api/client.ts";
import type { Spec } from "../api/specs.ts";
import { languages } from "../takeaway/languages.ts";
import CodeBlock from "../ui/code-block.vue";
import LoadFailure from "../ui/load-failure.vue";
import LoadingBars from "../ui/loading-bars.vue";
import SegmentedChoice from "../ui/segmented-choice.vue";
import { useLoad } from "../ui/use-load.ts";
import { rpcAddress } from "./commands.ts";

const props = defineProps<{ spec: Spec }>();
const language = ref("TypeScript");

const {
  data: snippets,
  error,
  reload,
} = useLoad(
  (signal) => {
    const query = { spec: props.spec.id, rest_url: location.origin, rpc_address: rpcAddress() };
    return call<Record<string, { code: string }>>("GET", "/api/studio/snippets", { query, signal });
  },
  [() => props.spec],
);
const code = computed(
  () => snippets.value?.[languages.find(({ name }) => name === language.value)?.kind ?? ""]?.code,
);
</script>

<template>
  <section class="stack tight">
    <div class="row wrap">
      <h2>From your own code</h2>
      <RouterLink class="link small push" :to="`/services/${spec.id}/take-away`"
        >Download a client library</RouterLink
      >
    </div>
    <div class="card">
      <SegmentedChoice
        v-model="language"
        class="languages"
        label="Language"
        :options="languages.map(({ name }) => name)"
      />
      <LoadFailure v-if="error" title="The examples could not be made" :error="error" @retry="reload" />
      <CodeBlock v-else-if="code" :code="code" :label="`the ${language} example`" />
      <LoadingBars v-else class="waiting" label="Making the examples" />
    </div>
  </section>
</template>

<style scoped>
.card {
  overflow: clip;
  background: var(--sunken);
}
.languages {
  margin: 0.75rem 1rem 0;
}
.waiting {
  padding: 1rem;
}
</style>
