<script setup lang="ts">
import { Play, Square } from "@lucide/vue";
import { computed, onScopeDispose, reactive, ref } from "vue";
import { exchange, linesOf } from "../api/client.ts";
import { collectionPath, type Values } from "../api/records.ts";
import type { Spec } from "../api/specs.ts";
import CodeBlock from "../ui/code-block.vue";
import FormField from "../ui/form-field.vue";
import NoticeBox from "../ui/notice-box.vue";
import SegmentedChoice from "../ui/segmented-choice.vue";
import TextField from "../ui/text-field.vue";
import { useAction } from "../ui/use-action.ts";
import { curlCommand, type Filled, grpcurlCommand, pathOf } from "./commands.ts";
import { type Endpoint, username } from "./endpoints.ts";
import VerbLabel from "./verb-label.vue";

const props = defineProps<{ spec: Spec; endpoint: Endpoint; sample: Values; exampleId: string }>();
const { spec, endpoint } = props;
const isStream = endpoint.rpc === "Watch";
const maxStreamLength = 20_000;

const filled = reactive<Filled>({
  // Only a read starts on a real record: one click must not overwrite or delete it.
  id: endpoint.verb === "GET" ? props.exampleId : "",
  query: Object.fromEntries(
    Object.keys(endpoint.query ?? {}).map((name) => [name, name === "username" ? username : ""]),
  ),
  body: endpoint.body ? JSON.stringify(endpoint.body(props.sample), null, 2) : "",
});
const tools = ["curl", "grpcurl"] as const;
const tool = ref<(typeof tools)[number]>("curl");
const command = computed(() =>
  (tool.value === "curl" ? curlCommand : grpcurlCommand)(spec, endpoint, filled),
);

const answer = ref<{ status: number; milliseconds: number; text: string }>();
let sending = new AbortController();
const stop = (): void => sending.abort();
onScopeDispose(stop);

const {
  run: send,
  isBusy,
  error,
} = useAction(async () => {
  sending = new AbortController();
  const { signal } = sending;
  const start = performance.now();
  const response = await exchange(endpoint.verb, pathOf(spec, endpoint, filled), {
    body: filled.body || undefined,
    signal,
  });
  const head = { status: response.status, milliseconds: Math.round(performance.now() - start) };
  if (!isStream || !response.ok) {
    answer.value = { ...head, text: JSON.stringify(await response.json(), null, 2) };
    return;
  }
  answer.value = { ...head, text: "" };
  try {
    for await (const line of linesOf(response))
      answer.value.text = `${answer.value.text}${line}\n`.slice(-maxStreamLength);
  } catch (cause) {
    if (!signal.aborted) throw cause;
  }
});
</script>

<template>
  <div class="console">
    <form class="stack" @submit.prevent="send()">
      <div>
        <h3 class="row">
          <VerbLabel :verb="endpoint.verb" /><code class="clip"
            >{{ collectionPath(spec) }}{{ endpoint.path }}</code
          >
        </h3>
        <p class="muted small">{{ endpoint.about }}</p>
      </div>
      <TextField
        v-if="endpoint.path.includes('{id}')"
        v-model="filled.id"
        label="id"
        class="mono"
        placeholder="A record's id"
      />
      <div v-if="endpoint.query" class="columns">
        <TextField
          v-for="(hint, name) in endpoint.query"
          :key="name"
          :model-value="filled.query[name] ?? ''"
          :label="name"
          :placeholder="hint"
          class="mono"
          @update:model-value="filled.query[name] = $event"
        />
      </div>
      <FormField v-if="endpoint.body" v-slot="{ control }" label="Body">
        <textarea v-model="filled.body" v-bind="control" class="input mono" rows="8" spellcheck="false" />
      </FormField>
      <div class="row">
        <button v-if="isStream && isBusy" type="button" class="button" @click="stop"><Square />Stop</button>
        <button v-else type="submit" class="button primary" :aria-busy="isBusy"><Play />Send</button>
        <span class="muted small">Sent for real, with your credential.</span>
      </div>
      <NoticeBox v-if="error" tone="bad" :text="error.message" />
    </form>
    <div class="outputs">
      <SegmentedChoice v-model="tool" class="title" label="Command-line tool" :options="tools" />
      <CodeBlock class="command" wraps :code="command" :label="`the ${tool} command`" />
      <p class="title answer row" role="status">
        <span class="eyebrow">Response</span>
        <template v-if="answer">
          <span class="badge" :class="answer.status === 200 ? 'tone-good' : 'tone-bad'">{{
            answer.status
          }}</span>
          <span class="muted small push">{{ answer.milliseconds }} ms</span>
        </template>
      </p>
      <CodeBlock v-if="answer" class="text" :code="answer.text" label="the response" />
      <p v-else class="title muted small">Send the request to see it.</p>
    </div>
  </div>
</template>

<style scoped>
.console {
  display: grid;
  grid-template-columns: repeat(auto-fit, minmax(min(100%, 22rem), 1fr));
}
form {
  padding: 1rem 1.25rem 1.25rem;
}
h3 {
  margin-bottom: 0.25rem;
}
textarea {
  font-size: var(--text-xs);
}
.outputs {
  min-width: 0;
  padding-bottom: 0.5rem;
  background: var(--sunken);
  box-shadow:
    -1px 0 var(--line),
    0 -1px var(--line);
}
.title {
  margin: 0.75rem 1rem 0;
}
.answer {
  margin: 0;
  padding: 0.75rem 1rem 0;
  border-top: 1px solid var(--line);
}
.command {
  max-height: 13rem;
}
.text {
  max-height: 20rem;
}
</style>
