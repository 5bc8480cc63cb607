<script setup lang="ts">
import { type FunctionalComponent, h, useTemplateRef, watch } from "vue";
import CopyButton from "./copy-button.vue";
import { highlight } from "./highlight.ts";

/** `firstLine` is scrolled to when it changes, where what is above it is of little interest. */
const props = defineProps<{
  code: string;
  label: string;
  isPlain?: boolean;
  wraps?: boolean;
  firstLine?: number;
}>();
const root = useTemplateRef<HTMLElement>("root");

watch(
  [root, () => props.firstLine],
  () => {
    const pre = root.value?.querySelector("pre");
    if (pre) pre.scrollTop = (props.firstLine ?? 0) * Number.parseFloat(getComputedStyle(pre).lineHeight);
  },
  { flush: "post" },
);

// A render function, because white space in a template would show in the code.
const Code: FunctionalComponent = () =>
  h(
    "pre",
    { tabindex: 0, role: "group", "aria-label": props.label },
    props.isPlain
      ? props.code
      : highlight(props.code).map(({ text, kind }) => (kind ? h("span", { class: kind }, text) : text)),
  );
</script>

<template>
  <div ref="root" class="code-block" :class="{ wraps }">
    <Code />
    <CopyButton class="copy" :text="code" :label="label" />
  </div>
</template>

<style scoped>
.code-block {
  position: relative;
  display: flex;
  flex-direction: column;
  min-width: 0;
  min-height: 0;
  background: var(--sunken);
}
.code-block :deep(pre) {
  flex: 1;
  padding: 0.875rem 1rem;
  overflow: auto;
  border-radius: inherit;
  outline-offset: -2px;
  font-size: var(--text-xs);
  line-height: 1.7;
  tab-size: 4;
}
.wraps :deep(pre) {
  padding-right: 3rem;
  overflow-wrap: anywhere;
  white-space: pre-wrap;
}
.code-block .copy {
  position: absolute;
  top: 0.5rem;
  right: 0.625rem;
  background: var(--sunken);
}
:deep(.comment) {
  color: var(--muted);
}
:deep(.key) {
  color: var(--blue);
}
:deep(.string) {
  color: var(--good);
}
:deep(.number) {
  color: var(--violet);
}
:deep(.keyword) {
  color: var(--accent);
}
</style>
