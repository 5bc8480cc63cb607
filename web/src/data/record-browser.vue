<script setup lang="ts">
import { Inbox, Plus, SearchX, Upload } from "@lucide/vue";
import { computed, ref, watch } from "vue";
import { RouterLink } from "vue-router";
import { isOn } from "../../../src/spec/spec-document.ts";
import { ApiError } from "../api/client.ts";
import type { Spec } from "../api/specs.ts";
import { tableFiles } from "../designer/starting-point.ts";
import EmptyState from "../ui/empty-state.vue";
import FileButton from "../ui/file-button.vue";
import LoadFailure from "../ui/load-failure.vue";
import LoadingBars from "../ui/loading-bars.vue";
import NoticeBox from "../ui/notice-box.vue";
import { useQuery } from "../ui/use-query.ts";
import BulkBar from "./bulk-bar.vue";
import ExportMenu from "./export-menu.vue";
import { toFilter } from "./filter.ts";
import FilterBox from "./filter-box.vue";
import PageBar from "./page-bar.vue";
import RecordGrid from "./record-grid.vue";
import { useRecords } from "./use-records.ts";

const props = defineProps<{ spec: Spec }>();
const emit = defineEmits<{ open: [string]; add: []; import: [File] }>();
const typedFilter = useQuery("filter");
const sort = useQuery("sort");
const filter = computed(() => toFilter(typedFilter.value, props.spec.fields));
/** The ids that the server makes rise with time, so this has the newest first, and is always indexed. */
const order = computed(() => sort.value || "id desc");

const {
  data: page,
  error,
  isLoading,
  reload,
  total,
  offset,
  fresh,
  isLive,
  turn,
} = useRecords(() => ({
  spec: props.spec,
  filter: filter.value,
  order: order.value,
}));
const isRefused = computed(
  () => error.value instanceof ApiError && error.value.status === "INVALID_ARGUMENT",
);
const canCreate = computed(() => isOn(props.spec, "create"));

const selected = ref(new Set<string>());
watch([filter, order, offset], () => selected.value.clear());
const selection = computed(() => page.value?.payload.filter(({ id }) => selected.value.has(id)) ?? []);
const exportError = ref<Error>();
</script>

<template>
  <div class="toolbar row">
    <FilterBox
      v-model="typedFilter"
      class="grow"
      :fields="spec.fields"
      :is-invalid="isRefused && filter !== ''"
    />
    <FileButton v-if="canCreate" class="button" :accept="tableFiles" @file="emit('import', $event)"
      ><Upload /><span class="wide-only">Import</span></FileButton
    >
    <ExportMenu v-model:error="exportError" :spec="spec" :filter="filter" :order="sort" />
    <button v-if="canCreate" type="button" class="button primary" @click="emit('add')">
      <Plus /><span class="wide-only">New record</span>
    </button>
  </div>
  <NoticeBox v-if="exportError" class="notice" tone="bad" :text="exportError.message">
    <button type="button" class="button" @click="exportError = undefined">Dismiss</button>
  </NoticeBox>

  <EmptyState
    v-if="error && isRefused"
    :icon="SearchX"
    title="That cannot be looked up"
    :text="error.message"
    is-failure
  >
    <RouterLink class="button" :to="{ query: {} }">Show all records</RouterLink>
  </EmptyState>
  <LoadFailure v-else-if="error" title="The records could not be read" :error="error" @retry="reload" />
  <LoadingBars v-else-if="!page" class="waiting" label="Loading the records" :amount="9" />
  <EmptyState
    v-else-if="page.payload.length === 0 && offset === 0 && filter"
    :icon="SearchX"
    title="No record matches"
    text="Text is compared exactly, capitals too. In a filter, * stands for anything."
  >
    <button type="button" class="button" @click="typedFilter = ''">Show all records</button>
  </EmptyState>
  <EmptyState
    v-else-if="page.payload.length === 0 && offset === 0"
    :icon="Inbox"
    title="No records yet"
    text="Add one, drop a spreadsheet here, or write to the API. Rows appear as they arrive."
  >
    <button v-if="canCreate" type="button" class="button" @click="emit('add')"><Plus />Add a record</button>
    <RouterLink class="button" :to="`/services/${spec.id}/api`">See the API</RouterLink>
  </EmptyState>
  <template v-else>
    <RecordGrid
      v-model:selected="selected"
      v-model:sort="sort"
      :spec="spec"
      :rows="page.payload"
      :fresh="fresh"
      :page-key="`${filter} ${order} ${offset}`"
      :aria-busy="isLoading"
      @open="emit('open', $event)"
    />
    <BulkBar v-if="selection.length > 0" :spec="spec" :records="selection" @done="selected.clear()" />
    <PageBar
      v-else
      :offset="offset"
      :shown="page.payload.length"
      :total="total"
      :has-next="page.next_page_token !== ''"
      :is-live="isLive"
      @turn="turn"
    />
  </template>
</template>

<style scoped>
.toolbar {
  padding: 0.75rem var(--gutter);
  border-bottom: 1px solid var(--line);
}
.notice {
  margin: 0.75rem var(--gutter);
}
.waiting {
  padding: 1.25rem var(--gutter);
}
@media (width < 48rem) {
  .toolbar {
    gap: 0.375rem;
  }
  .toolbar > :deep(.button) {
    width: var(--control);
    padding: 0;
  }
}
</style>
