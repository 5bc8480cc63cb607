<script setup lang="ts">
import { nextTick, ref, useId, useTemplateRef } from "vue";

// The default slot holds buttons with the role menuitem.
defineOptions({ inheritAttrs: false });
defineProps<{ isWide?: boolean }>();
const id = useId();
const trigger = useTemplateRef<HTMLElement>("trigger");
const menu = useTemplateRef<HTMLElement>("menu");
const isOpen = ref(false);
/** A long list has a menu in every row, so the items are made only when they are first needed. */
const wasOpened = ref(false);
const margin = 8;

const items = (): HTMLElement[] => [
  ...(menu.value?.querySelectorAll<HTMLElement>("[role=menuitem]:enabled") ?? []),
];

async function toggled({ newState }: ToggleEvent): Promise<void> {
  isOpen.value = newState === "open";
  if (!isOpen.value) return;
  wasOpened.value = true;
  await nextTick();
  requestAnimationFrame(() => {
    if (!trigger.value || !menu.value) return;
    const anchor = trigger.value.getBoundingClientRect();
    const { offsetWidth: width, offsetHeight: height, style } = menu.value;
    const left = anchor.left + width + margin > innerWidth ? anchor.right - width : anchor.left;
    const top = anchor.bottom + height + margin > innerHeight ? anchor.top - height - 4 : anchor.bottom + 4;
    Object.assign(style, { left: `${Math.max(margin, left)}px`, top: `${Math.max(margin, top)}px` });
    items()[0]?.focus();
  });
}

/** Arrows step, and a letter goes to the next item that starts with it. */
function move(event: KeyboardEvent): void {
  const { key } = event;
  if (key === "Tab") close();
  const all = items();
  const at = all.indexOf(document.activeElement as HTMLElement);
  const ahead = [...all.slice(at + 1), ...all.slice(0, at + 1)];
  const steps: Record<string, HTMLElement | undefined> = {
    ArrowDown: ahead[0],
    ArrowUp: ahead.at(-2),
    Home: all[0],
    End: all.at(-1),
  };
  const next =
    steps[key] ??
    (/^\w$/.test(key)
      ? ahead.find((item) => item.textContent?.trim().toLowerCase().startsWith(key))
      : undefined);
  if (next === undefined) return;
  event.preventDefault();
  next.focus();
}

function close(): void {
  trigger.value?.focus();
  menu.value?.hidePopover();
}
</script>

<template>
  <button
    ref="trigger"
    type="button"
    v-bind="$attrs"
    :popovertarget="id"
    aria-haspopup="menu"
    :aria-expanded="isOpen"
  >
    <slot name="trigger" />
  </button>
  <div
    :id="id"
    ref="menu"
    popover
    role="menu"
    :class="{ wide: isWide }"
    @beforetoggle="toggled"
    @keydown="move"
    @click.capture="close"
  >
    <slot v-if="wasOpened" />
  </div>
</template>

<style scoped>
[popover] {
  inset: auto;
  min-width: 11rem;
  max-width: calc(100vw - 1rem);
  max-height: calc(100dvh - 1rem);
  margin: 0;
  padding: 0.3125rem;
  border: 1px solid var(--line);
  border-radius: 10px;
  background: var(--raised);
  box-shadow: var(--shadow-lg);
  color: var(--text);
}
.wide {
  width: 19rem;
}
[popover] :deep([role="menuitem"]) {
  display: flex;
  align-items: center;
  gap: 0.625rem;
  width: 100%;
  min-height: var(--control);
  padding: 0.25rem 0.5rem;
  border-radius: var(--radius-sm);
  outline: 0;
  font-size: var(--text-sm);
}
[popover] :deep([role="menuitem"]:is(:hover, :focus-visible)) {
  background: var(--pressed);
}
[popover] :deep([role="menuitem"]:disabled) {
  opacity: 0.45;
  pointer-events: none;
}
</style>
