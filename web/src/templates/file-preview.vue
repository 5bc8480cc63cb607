<script setup lang="ts">
import { CircleAlert, FileQuestion, ShieldQuestion } from "@lucide/vue";
import { computed, ref, shallowRef, watch } from "vue";
import type { PreviewFile, TemplatePreview } from "../../../src/studio/wire.ts";
import CodeBlock from "../ui/code-block.vue";
import EmptyState from "../ui/empty-state.vue";
import { fileSize } from "../ui/format.ts";
import LoadingBars from "../ui/loading-bars.vue";
import FileTree from "./file-tree.vue";

const props = defineProps<{ preview: TemplatePreview | undefined; rootName: string | undefined }>();
const emit = defineEmits<{ want: [string]; review: [] }>();
const isWaiting = computed(() => props.preview?.questions.some(({ problem }) => problem));

/** The last that were rendered: half an answer should not blank the screen. */
const files = shallowRef<readonly PreviewFile[]>([]);
const path = ref("");
watch(
  () => props.preview,
  (preview) => {
    if (preview === undefined || isWaiting.value) return;
    // A file whose name follows an answer keeps its place in the list.
    const place = files.value.findIndex((it) => it.path === path.value);
    files.value = preview.files;
    if (preview.files.some((it) => it.path === path.value)) return;
    path.value =
      (preview.files[place] ?? preview.files.find((it) => /^readme/i.test(it.path)) ?? preview.files[0])
        ?.path ?? "";
  },
  { immediate: true },
);

const file = computed(() => files.value.find((it) => it.path === path.value));
watch(file, (it) => it?.kind === "text" && it.text === undefined && emit("want", it.path));
</script>

<template>
  <div class="file-preview">
    <LoadingBars v-if="!preview" class="waiting" label="Making the preview" />
    <EmptyState
      v-else-if="preview.needs_consent.length > 0"
      :icon="ShieldQuestion"
      title="This template runs a script"
      text="It makes its files by running code as you. Read it first."
    >
      <button type="button" class="button" @click="emit('review')">Read the script</button>
    </EmptyState>
    <EmptyState
      v-else-if="preview.problem"
      :icon="CircleAlert"
      title="These answers make no project"
      :text="preview.problem"
      is-failure
    />
    <EmptyState
      v-else-if="files.length === 0"
      :icon="FileQuestion"
      :title="isWaiting ? 'Waiting for your answers' : 'No files'"
      :text="
        isWaiting
          ? 'The files appear here once every question has one.'
          : 'With these answers, the template makes none.'
      "
    />
    <template v-else>
      <nav aria-label="Files">
        <p class="eyebrow clip">{{ rootName || "Files" }}</p>
        <FileTree v-model="path" :paths="files.map((it) => it.path)" above="" />
      </nav>
      <section v-if="file" aria-label="File">
        <p class="title row">
          <code class="clip">{{ file.path }}</code>
          <span v-if="isWaiting" class="badge tone-warn">Waiting for valid answers</span>
          <span class="muted push">{{ file.is_cut ? "The start of " : "" }}{{ fileSize(file.size) }}</span>
        </p>
        <p v-if="file.kind !== 'text' || file.size === 0" class="waiting muted small">
          {{
            { link: `A link to ${file.text}`, binary: "A binary file.", text: "An empty file." }[file.kind]
          }}
        </p>
        <CodeBlock
          v-else-if="file.text !== undefined"
          class="grow"
          :code="file.text"
          :label="file.path"
          :is-plain="!/\.(jsonc?|[cm]?[jt]sx?|py|go|java|proto|toml|ya?ml|sh)$/.test(file.path)"
        />
        <LoadingBars v-else class="waiting" label="Loading the file" />
      </section>
    </template>
  </div>
</template>

<style scoped>
.file-preview {
  display: flex;
  flex: 1;
  min-height: 0;
}
nav {
  flex: 0 0 14rem;
  min-width: 0;
  padding: 0.375rem 0.5rem 0.75rem;
  overflow-y: auto;
  border-right: 1px solid var(--line);
}
.eyebrow {
  padding: 0.4375rem 0.5rem;
}
section {
  display: flex;
  flex: 1;
  flex-direction: column;
  min-width: 0;
  min-height: 0;
}
.title {
  flex: none;
  height: 2.75rem;
  padding: 0 1rem;
  border-bottom: 1px solid var(--line);
  font-size: var(--text-xs);
  white-space: nowrap;
}
code {
  font-size: inherit;
}
.waiting {
  flex: 1;
  padding: 1rem;
}
@media (width < 48rem) {
  .file-preview {
    flex-direction: column;
  }
  nav {
    flex-basis: 11rem;
    border-right: 0;
    border-bottom: 1px solid var(--line);
  }
}
</style>
