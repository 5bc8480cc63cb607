<script setup lang="ts">
import { File, Folder, FolderOpen } from "@lucide/vue";
import { computed, reactive } from "vue";

/** All of `paths` start with `above`. */
const props = defineProps<{ paths: readonly string[]; above: string }>();
const chosen = defineModel<string>({ required: true });
const toggled = reactive(new Set<string>());
const fewFiles = 30;

const entries = computed(() => {
  const groups = Map.groupBy(
    props.paths,
    (path) => /^[^/]*\/?/.exec(path.slice(props.above.length))?.[0] ?? "",
  );
  return Array.from(groups, ([name, paths]) => ({ name, paths, isFolder: name.endsWith("/") })).sort(
    (a, b) => Number(b.isFolder) - Number(a.isFolder) || a.name.localeCompare(b.name),
  );
});

/** A small tree starts open, and a large one closed. */
const isOpen = (name: string): boolean => props.paths.length <= fewFiles !== toggled.has(name);
</script>

<template>
  <ul>
    <li v-for="{ name, paths, isFolder } in entries" :key="name">
      <template v-if="isFolder">
        <button
          type="button"
          class="row"
          :aria-expanded="isOpen(name)"
          @click="toggled.delete(name) || toggled.add(name)"
        >
          <component :is="isOpen(name) ? FolderOpen : Folder" class="folder" /><span class="clip">{{
            name.slice(0, -1)
          }}</span>
        </button>
        <FileTree v-if="isOpen(name)" v-model="chosen" class="inner" :paths="paths" :above="above + name" />
      </template>
      <button
        v-else
        type="button"
        class="row"
        :title="above + name"
        :aria-current="chosen === above + name || undefined"
        @click="chosen = above + name"
      >
        <File class="muted" /><span class="clip">{{ name }}</span>
      </button>
    </li>
  </ul>
</template>

<style scoped>
button {
  gap: 0.375rem;
  width: 100%;
  padding: 0.1875rem 0.5rem;
  border-radius: var(--radius-sm);
  outline-offset: -2px;
  font-size: var(--text-sm);
}
button:hover {
  background: var(--hover);
}
button[aria-current] {
  background: var(--pressed);
  font-weight: 540;
}
svg.lucide {
  width: 0.875rem;
}
.folder {
  color: var(--accent);
}
.inner {
  margin-left: 0.9375rem;
  border-left: 1px solid var(--line);
}
</style>
