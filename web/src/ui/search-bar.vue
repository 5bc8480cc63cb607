<script setup lang="ts">
import { Search } from "@lucide/vue";
import { computed } from "vue";

/** `tags` has each item's tags. The most used are offered. */
const props = defineProps<{ label: string; tags: readonly (readonly string[])[] }>();
const search = defineModel<string>("search", { required: true });
const tag = defineModel<string>("tag", { required: true });

const offered = computed(() => {
  const uses = [...Map.groupBy(props.tags.flat(), (it) => it)].sort(
    ([a, x], [b, y]) => y.length - x.length || a.localeCompare(b),
  );
  return uses.map(([name]) => name).filter((name, index) => index < 10 || name === tag.value);
});
</script>

<template>
  <div class="row wrap">
    <div class="input row search">
      <Search class="muted" />
      <input v-model="search" type="search" :aria-label="label" :placeholder="label">
    </div>
    <button
      v-for="name in offered"
      :key="name"
      type="button"
      class="tag clip"
      :class="{ 'tone-accent': name === tag }"
      :aria-pressed="name === tag"
      @click="tag = name === tag ? '' : name"
    >
      {{ name }}
    </button>
  </div>
</template>

<style scoped>
.search {
  flex: 0 1 18rem;
  margin-right: 0.25rem;
}
input {
  width: 100%;
}
.tag {
  max-width: 12rem;
  padding: 0.1875rem 0.6875rem;
  border: 1px solid var(--line);
  border-radius: 1rem;
  font-size: var(--text-sm);
}
.tag[aria-pressed="false"] {
  color: var(--muted);
}
.tag:hover,
.tag[aria-pressed="true"] {
  border-color: currentColor;
}
@media (width < 48rem) {
  .search {
    flex-basis: 100%;
    margin: 0;
  }
}
</style>
