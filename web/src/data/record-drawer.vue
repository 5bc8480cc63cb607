<script setup lang="ts">
import { Trash2 } from "@lucide/vue";
import { computed, nextTick, ref, watch } from "vue";
import { isOn } from "../../../src/spec/spec-document.ts";
import { deleteRecords, getRecord, type StoredRecord } from "../api/records.ts";
import type { Spec } from "../api/specs.ts";
import CodeBlock from "../ui/code-block.vue";
import { confirm } from "../ui/confirm.ts";
import FormField from "../ui/form-field.vue";
import LoadFailure from "../ui/load-failure.vue";
import LoadingBars from "../ui/loading-bars.vue";
import ModalDialog from "../ui/modal-dialog.vue";
import NoticeBox from "../ui/notice-box.vue";
import SegmentedChoice from "../ui/segmented-choice.vue";
import TextField from "../ui/text-field.vue";
import { toast } from "../ui/toast.ts";
import { useAction } from "../ui/use-action.ts";
import { saveKeys, useEditing } from "../ui/use-editing.ts";
import { useLoad } from "../ui/use-load.ts";
import ConflictDialog from "./conflict-dialog.vue";
import EntryList from "./entry-list.vue";
import RecordHistory from "./record-history.vue";
import { useRecordForm } from "./use-record-form.ts";

/** Without an id, it makes a new record. */
const props = defineProps<{ spec: Spec; id: string }>();
const emit = defineEmits<{ close: [] }>();
const { fields } = props.spec;
const views = ["Fields", "History", "JSON"] as const;
const statuses = ["draft", "active", "archived", "invalid"];
const view = ref<(typeof views)[number]>("Fields");

const {
  data: record,
  error: loadError,
  reload,
} = useLoad(async (signal) => (props.id ? getRecord(props.spec, props.id, signal) : undefined));
const {
  entries,
  id: newId,
  status,
  values,
  original,
  isDirty,
  problems,
  theirs,
  save,
} = useRecordForm(props.spec, record);
const isReady = computed(() => !props.id || record.value !== undefined);
const canSave = computed(() => isReady.value && isOn(props.spec, props.id ? "update" : "create"));
let isFinished = false;

function finish(message: string): void {
  isFinished = true;
  toast(message);
  emit("close");
}

const {
  run: submit,
  isBusy,
  error,
} = useAction(async (over?: StoredRecord) => {
  if (!canSave.value) return;
  if (props.id && !isDirty.value) return emit("close");
  if (await save(over)) return finish(props.id ? "Saved the record." : "Created the record.");
  view.value = "Fields";
  await nextTick();
  const first = document.querySelector<HTMLElement>("dialog :is([aria-invalid], .problem)");
  first?.scrollIntoView({ block: "center" });
  first?.focus();
});

const { run: remove, error: deleteError } = useAction(async (target: StoredRecord) => {
  if (!(await confirm({ title: "Delete this record?", text: "Its history is kept.", action: "Delete" })))
    return;
  await deleteRecords(props.spec, [target]);
  finish("Deleted the record.");
});

function takeTheirs(): void {
  record.value = theirs.value;
  theirs.value = undefined;
}

watch(loadError, () => {
  view.value = "Fields";
});
useEditing(
  () => isDirty.value && !isFinished,
  () => submit(),
);
</script>

<template>
  <ModalDialog
    :title="id ? spec.name : `New ${spec.name}`"
    shape="drawer"
    @close="emit('close')"
    @submit="submit()"
  >
    <template v-if="id" #head><SegmentedChoice v-model="view" label="View" :options="views" /></template>

    <RecordHistory v-if="view === 'History'" :id="id" :spec="spec" />
    <LoadFailure
      v-else-if="loadError"
      title="The record could not be read"
      :error="loadError"
      @retry="reload"
    />
    <LoadingBars v-else-if="!isReady" label="Loading the record" />
    <CodeBlock
      v-else-if="view === 'JSON'"
      class="card"
      :code="JSON.stringify(record, null, 2)"
      label="the record"
    />
    <fieldset v-else class="stack" :disabled="!canSave">
      <EntryList :fields="fields" :entries="entries" :problems="problems" above="" />
      <div class="own">
        <TextField v-if="id" :model-value="id" label="id" class="mono" readonly />
        <TextField
          v-else
          v-model="newId"
          label="id"
          class="mono"
          placeholder="Made for you"
          :problem="problems.get('id')"
        />
        <FormField v-slot="{ control }" label="status">
          <select v-model="status" v-bind="control" class="input">
            <option v-for="name in statuses" :key="name">{{ name }}</option>
          </select>
        </FormField>
      </div>
    </fieldset>

    <template v-if="isReady" #actions>
      <NoticeBox
        v-if="error ?? deleteError"
        class="failure"
        tone="bad"
        :text="(error ?? deleteError)?.message ?? ''"
      />
      <button
        v-if="record && isOn(spec, 'delete')"
        type="button"
        class="button quiet"
        @click="remove(record)"
      >
        <Trash2 />Delete
      </button>
      <button type="button" class="button push" @click="emit('close')">Cancel</button>
      <button v-if="canSave" type="submit" class="button primary" :aria-busy="isBusy" :title="saveKeys">
        {{ id ? "Save" : "Create" }}
      </button>
    </template>
  </ModalDialog>
  <ConflictDialog
    v-if="theirs"
    :fields="fields"
    :original="original"
    :mine="values"
    :theirs="theirs"
    @close="theirs = undefined"
    @discard="takeTheirs"
    @apply="submit(theirs)"
  />
</template>

<style scoped>
.own {
  display: grid;
  grid-template-columns: minmax(0, 5fr) minmax(0, 2fr);
  gap: 0.75rem;
  margin-top: 0.25rem;
  padding-top: 1rem;
  border-top: 1px solid var(--line);
}
.failure {
  flex-basis: 100%;
}
</style>
