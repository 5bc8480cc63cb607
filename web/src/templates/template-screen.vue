<script setup lang="ts">
import { CircleCheck } from "@lucide/vue";
import { computed, nextTick, reactive, ref, shallowRef } from "vue";
import { RouterLink } from "vue-router";
import type { TemplatePreview, TemplateRequest, WrittenProject } from "../../../src/studio/wire.ts";
import { call } from "../api/client.ts";
import { info } from "../api/session.ts";
import EmptyState from "../ui/empty-state.vue";
import { count } from "../ui/format.ts";
import LoadFailure from "../ui/load-failure.vue";
import NoticeBox from "../ui/notice-box.vue";
import PageHeading from "../ui/page-heading.vue";
import ProgressBar from "../ui/progress-bar.vue";
import SplitView from "../ui/split-view.vue";
import TextField from "../ui/text-field.vue";
import { useAction } from "../ui/use-action.ts";
import { useEditing } from "../ui/use-editing.ts";
import { useLoad } from "../ui/use-load.ts";
import ConsentDialog from "./consent-dialog.vue";
import FilePreview from "./file-preview.vue";
import FlagList from "./flag-list.vue";
import type { FormState } from "./form-state.ts";
import QuestionGroup from "./question-group.vue";

/** `isAlone` is `diecast new --web`, whose server stops once the project is written. */
const props = defineProps<{ source: string; dir?: string; isAlone?: boolean }>();

const form = reactive<FormState>({ answers: new Map(), parts: new Map(), wasTried: false });
const dir = ref(props.dir ?? "");
const trusted = ref<string[]>([]);
const wantedFile = ref<string>();
const request = computed(
  (): TemplateRequest => ({
    source: props.source,
    dir: dir.value.trim(),
    answers: Object.fromEntries(form.answers),
    parts: Object.fromEntries(form.parts),
    trusted: trusted.value,
  }),
);

let isFetched = props.isAlone;
const {
  data: preview,
  error,
  isLoading,
  reload,
} = useLoad(
  async (signal) => {
    const body = { ...request.value, file: wantedFile.value, refresh: !isFetched };
    const result = await call<TemplatePreview>("POST", "/api/studio/templates/preview", { body, signal });
    isFetched = true;
    return result;
  },
  [request, wantedFile],
  200,
);
const folderName = computed(() => preview.value?.root?.slice((info.value?.workspace.length ?? 0) + 1));
const unanswered = computed(() => preview.value?.questions.filter(({ problem }) => problem).length ?? 0);

const asking = ref<"hooks" | "needs_consent">();
const written = shallowRef<WrittenProject>();

const {
  run: write,
  isBusy,
  error: writeError,
} = useAction(async (hooks?: "run" | "skip") => {
  const agreed = hooks === "run" ? (preview.value?.hooks.map(({ digest }) => digest) ?? []) : [];
  asking.value = undefined;
  form.wasTried = true;
  await reload();
  const now = preview.value;
  if (now === undefined || error.value) return;
  if (now.needs_consent.length > 0) asking.value = "needs_consent";
  else if (now.root === undefined || now.root_problem)
    await nextTick(() => document.querySelector<HTMLElement>("main [aria-invalid]")?.focus());
  else if (now.hooks.length > 0 && hooks === undefined) asking.value = "hooks";
  else {
    const body = { ...request.value, trusted: [...trusted.value, ...agreed], skip_hooks: hooks === "skip" };
    written.value = await call("POST", "/api/studio/templates/write", { body });
  }
});

function trust(): void {
  trusted.value = [...trusted.value, ...(preview.value?.needs_consent.map(({ digest }) => digest) ?? [])];
  asking.value = undefined;
}

const summary = computed(() => {
  const { files = 0, root, skipped_hooks: skipped = [], warnings = [] } = written.value ?? {};
  const lines = [
    `${count(files, "file")} in ${root}`,
    skipped.length > 0 && `Skipped hooks: ${skipped.join(", ")}`,
  ];
  return [...lines, ...warnings, props.isAlone && "You can close this tab."].filter(Boolean).join("\n");
});
useEditing(
  () => form.answers.size + form.parts.size > 0 && !written.value,
  () => write(),
);
</script>

<template>
  <EmptyState v-if="written" :icon="CircleCheck" title="Your project is ready" :text="summary" role="status">
    <RouterLink v-if="!isAlone" class="button" to="/templates">Back to the templates</RouterLink>
  </EmptyState>
  <LoadFailure
    v-else-if="error && !preview"
    title="The template could not be opened"
    :error="error"
    @retry="reload"
  >
    <RouterLink v-if="!isAlone" class="button" to="/templates">Back to the templates</RouterLink>
  </LoadFailure>
  <SplitView v-else class="template">
    <PageHeading
      :title="
        source
          .replace(/^builtin[/:]/, '')
          .split(/[/\\]/)
          .findLast(Boolean) ?? source
      "
      :text="preview?.description ?? source"
    />
    <ProgressBar v-if="!preview" :progress="{ message: 'Fetching the template' }" />
    <div v-else class="stack">
      <QuestionGroup :questions="preview.questions" :form="form" above="" />
      <FlagList v-if="preview.format === 'Packman'" :given="form.parts" />
      <TextField
        v-model="dir"
        label="Project folder"
        class="mono"
        :placeholder="folderName || 'A new folder'"
        :help="`Under ${info?.workspace}`"
        :problem="dir || form.wasTried ? preview.root_problem : undefined"
      />
      <NoticeBox
        v-if="preview.hooks.length > 0"
        tone="info"
        :text="`This template has ${count(preview.hooks.length, 'hook')}. You will see the code before any runs, and the preview leaves out what it does.`"
      />
      <NoticeBox v-for="warning in preview.warnings" :key="warning" tone="warn" :text="warning" />
      <NoticeBox v-if="writeError" tone="bad" :text="writeError.message" />
    </div>

    <template #bar>
      <p class="small grow clip" :class="error || writeError ? 'problem' : 'muted'" role="status">
        <template v-if="error || writeError">{{ error?.message ?? "Nothing was written" }}</template>
        <template v-else-if="unanswered > 0">{{ count(unanswered, "answer") }} to give or mend</template>
        <template v-else-if="preview?.files.length">{{ count(preview.files.length, "file") }}</template>
      </p>
      <button type="button" class="button primary" :disabled="!preview" :aria-busy="isBusy" @click="write()">
        Create project
      </button>
    </template>

    <template #preview>
      <FilePreview
        :preview="preview"
        :root-name="folderName"
        :aria-busy="isLoading"
        @want="wantedFile = $event"
        @review="asking = 'needs_consent'"
      />
    </template>
  </SplitView>
  <ConsentDialog
    v-if="asking && preview"
    :scripts="preview[asking]"
    :are-hooks="asking === 'hooks'"
    @close="asking = undefined"
    @skip="write('skip')"
    @agree="asking === 'hooks' ? write('run') : trust()"
  />
</template>

<style scoped>
.template {
  --split: minmax(22rem, 1fr) minmax(0, 1.8fr);
}
</style>
