<script setup lang="ts">
import { Boxes, CircleAlert, KeyRound, LayoutTemplate, Monitor, Moon, Plus, Sun } from "@lucide/vue";
import { RouterLink, useRoute } from "vue-router";
import { specs } from "../api/specs.ts";
import { theme, themes } from "./theme.ts";

defineProps<{ isLive: boolean }>();
const route = useRoute();
const themeIcons = { system: Monitor, light: Sun, dark: Moon };
const host = location.host;

function nextTheme(): void {
  theme.value = themes[themes.indexOf(theme.value) + 1] ?? "system";
}
</script>

<template>
  <nav aria-label="Studio">
    <RouterLink class="item" :class="{ current: route.path === '/' }" to="/"><Boxes />Services</RouterLink>
    <RouterLink class="item" :class="{ current: route.path.startsWith('/templates') }" to="/templates"
      ><LayoutTemplate />Templates</RouterLink
    >
    <RouterLink class="item" :class="{ current: route.path === '/keys' }" to="/keys"
      ><KeyRound />API keys</RouterLink
    >

    <p class="eyebrow">Your services</p>
    <ul>
      <li v-for="spec in specs" :key="spec.id">
        <RouterLink
          class="item"
          :class="{ current: route.params.id === spec.id }"
          :to="`/services/${spec.id}`"
          :title="spec.id"
        >
          <CircleAlert v-if="spec.problem" class="problem" />
          <span v-else class="initial" aria-hidden="true">{{ spec.name[0] }}</span>
          <span class="clip">{{ spec.name }}</span>
        </RouterLink>
      </li>
    </ul>
    <RouterLink class="item" :class="{ current: route.path === '/new' }" to="/new"
      ><Plus />New service</RouterLink
    >

    <div class="foot row">
      <span class="dot" :class="{ live: isLive }" />
      <span class="clip grow muted" role="status">{{ isLive ? host : "Connecting…" }}</span>
      <button
        type="button"
        class="button quiet icon"
        :aria-label="`Theme: ${theme}`"
        :title="`Theme: ${theme}`"
        @click="nextTheme"
      >
        <component :is="themeIcons[theme]" />
      </button>
    </div>
  </nav>
</template>

<style scoped>
nav {
  display: flex;
  flex-direction: column;
  gap: 1px;
  min-height: 0;
  padding: 0.25rem 0.75rem 0.625rem;
}
ul {
  display: grid;
  grid-template-columns: minmax(0, 1fr);
  gap: 1px;
  overflow-y: auto;
}
.item {
  display: flex;
  flex: none;
  align-items: center;
  gap: 0.625rem;
  height: var(--control);
  padding: 0 0.625rem;
  border-radius: var(--radius);
  outline-offset: -2px;
  color: var(--muted);
  font-weight: 480;
}
.item:hover {
  background: var(--hover);
}
.item.current {
  background: var(--pressed);
  color: var(--text);
  font-weight: 540;
}
.initial {
  flex: none;
  width: 1rem;
  border-radius: 4px;
  box-shadow: inset 0 0 0 1.2px currentColor;
  font-size: 0.625rem;
  font-weight: 680;
  line-height: 1rem;
  text-align: center;
}
.current svg,
.current .initial {
  color: var(--accent);
}
.eyebrow {
  padding: 1.375rem 0.625rem 0.375rem;
}
.foot {
  margin-top: auto;
  padding: 0.5rem 0 0 0.875rem;
  font-size: var(--text-xs);
}
.dot {
  width: 0.4375rem;
  height: 0.4375rem;
  border-radius: 50%;
  background: var(--warn);
}
.dot.live {
  background: var(--good);
}
</style>
