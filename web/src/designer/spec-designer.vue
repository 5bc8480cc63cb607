<script setup lang="ts">
import { computed, nextTick, provide, ref, shallowRef, watch } from "vue";
import type { SpecDocument } from "../../../src/studio/wire.ts";
import type { Spec } from "../api/specs.ts";
import { count } from "../ui/format.ts";
import LoadFailure from "../ui/load-failure.vue";
import NoticeBox from "../ui/notice-box.vue";
import SplitView from "../ui/split-view.vue";
import { useAction } from "../ui/use-action.ts";
import { saveKeys, useEditing } from "../ui/use-editing.ts";
import { toDocument, toDraft } from "./draft.ts";
import FieldList from "./field-list.vue";
import OperationSwitches from "./operation-switches.vue";
import OvertakenDialog from "./overtaken-dialog.vue";
import { problemsKey, specKey } from "./problems.ts";
import RiskDialog from "./risk-dialog.vue";
import SpecAbout from "./spec-about.vue";
import SpecNaming from "./spec-naming.vue";
import SpecPreview from "./spec-preview.vue";
import { useCheck } from "./use-check.ts";
import { useSave } from "./use-save.ts";

/** `saved` is the latest stored version, which anyone may replace at any time. Without it, the spec is new. */
const props = defineProps<{ saved?: Spec; start?: SpecDocument }>();
const emit = defineEmits<{ saved: [Spec] }>();
const blank: SpecDocument = { fields: [{ name: "title", type: "string" }] };

/** The version that the draft began as. */
const base = shallowRef(props.saved);
const draft = ref(toDraft(props.saved ?? props.start ?? blank, props.saved !== undefined));
const spec = computed(() => toDocument(draft.value));
const pristine = ref(JSON.stringify(spec.value));
const isEdited = computed(() => JSON.stringify(spec.value) !== pristine.value);
const isBehind = computed(() => props.saved?.record_info.updated !== base.value?.record_info.updated);
const wasSaveTried = ref(false);

function reset(to: SpecDocument, from?: Spec): void {
  base.value = from;
  draft.value = toDraft(to, from !== undefined);
  pristine.value = JSON.stringify(spec.value);
}
watch(
  () => props.start,
  (start) => reset(start ?? blank),
);
watch(
  () => props.saved,
  (saved) => saved && !isEdited.value && reset(saved, saved),
);

const { problems, passed, error: checkError, recheck } = useCheck(draft, props.saved?.id);
provide(problemsKey, problems);
const notes = computed(() => {
  const own = problems.value.get(specKey) ?? {};
  return spec.value.name
    ? own
    : { ...own, name: wasSaveTried.value ? "Give it a name, such as Book." : undefined };
});
const problemCount = computed(() => [...problems.value.values()].flatMap(Object.keys).length);

const { risk, isOvertaken, save } = useSave();
const {
  run: submit,
  isBusy,
  error,
} = useAction(async (over?: Spec) => {
  wasSaveTried.value = true;
  isOvertaken.value = over === undefined && isBehind.value;
  if (isOvertaken.value || (base.value && !isEdited.value && !base.value.problem)) return;
  await recheck();
  if (problemCount.value > 0 || !spec.value.name) return showFirstProblem();
  const sent = JSON.stringify(spec.value);
  const result = await save(spec.value, over ?? base.value);
  if (result === undefined) return;
  // What was typed while the save was under way stays, as a change to the new version.
  if (JSON.stringify(spec.value) === sent || props.saved === undefined) reset(result, props.saved && result);
  else base.value = result;
  emit("saved", result);
});

async function showFirstProblem(): Promise<void> {
  await nextTick();
  document.querySelector<HTMLElement>("main :is(input, select, textarea)[aria-invalid]")?.focus();
}

function discard(): void {
  isOvertaken.value = false;
  if (props.saved) reset(props.saved, props.saved);
}

useEditing(
  () => isEdited.value,
  () => submit(),
);
defineExpose({ isEdited: () => isEdited.value });
</script>

<template>
  <SplitView>
    <slot />
    <NoticeBox
      v-if="saved && isBehind && isEdited && !isBusy"
      tone="warn"
      :text="`${saved.record_info.updated_by} has saved version ${saved.record_info.version} since you began.`"
    />
    <SpecAbout v-model="draft" :notes="notes" :is-saved="saved !== undefined" />
    <section class="stack tight" aria-labelledby="fields-heading">
      <div class="row">
        <h2 id="fields-heading">Fields</h2>
        <p class="muted small push clip">Every record also has an id and a history.</p>
      </div>
      <FieldList v-model="draft.fields" :problem="notes.fields ?? notes['']" :depth="0" />
    </section>
    <OperationSwitches v-model="draft" :problem="notes.create" />
    <SpecNaming v-model="draft" :notes="notes" :is-saved="saved !== undefined" :plural="passed?.plural" />
    <NoticeBox
      v-if="error"
      :ref="(box) => (box as { $el?: Element } | null)?.$el?.scrollIntoView({ block: 'nearest' })"
      tone="bad"
      :text="error.message"
    />

    <template #bar>
      <p class="small grow clip" :class="problemCount > 0 || checkError ? 'problem' : 'muted'" role="status">
        <template v-if="checkError">{{ checkError.message }}</template>
        <template v-else-if="problemCount > 0">{{ count(problemCount, "problem") }} to mend</template>
        <template v-else-if="!saved">Not saved yet</template>
        <template v-else-if="isEdited">Unsaved changes</template>
        <template v-else>Version {{ saved.record_info.version }} is saved</template>
      </p>
      <button v-if="saved && isEdited" type="button" class="button quiet" @click="discard">Discard</button>
      <button
        type="button"
        class="button"
        :class="{ primary: !saved || isEdited }"
        :aria-busy="isBusy"
        :title="saveKeys"
        @click="submit()"
      >
        {{ saved ? "Save" : "Create service" }}
      </button>
    </template>

    <template #preview>
      <LoadFailure
        v-if="checkError"
        title="The design could not be checked"
        :error="checkError"
        @retry="recheck"
      />
      <SpecPreview v-else :id="saved?.id" :spec="spec" :check="passed" :is-stale="problemCount > 0" />
    </template>
  </SplitView>
  <RiskDialog v-if="risk" :risk="risk" />
  <OvertakenDialog
    v-if="isOvertaken && saved && base"
    :base="base"
    :theirs="saved"
    @close="isOvertaken = false"
    @discard="discard"
    @overwrite="submit(saved)"
  />
</template>
