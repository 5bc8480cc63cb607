<script setup lang="ts">
import { EyeOff } from "@lucide/vue";
import { shallowRef } from "vue";
import { RouterLink } from "vue-router";
import { isOn } from "../../../src/spec/spec-document.ts";
import type { Spec } from "../api/specs.ts";
import DropTarget from "../ui/drop-target.vue";
import EmptyState from "../ui/empty-state.vue";
import { useQuery } from "../ui/use-query.ts";
import ImportDialog from "./import-dialog.vue";
import { pendingImport } from "./pending-import.ts";
import RecordBrowser from "./record-browser.vue";
import RecordDrawer from "./record-drawer.vue";

defineProps<{ spec: Spec }>();
const openId = useQuery("record");
const isAdding = useQuery("new");

const handed = pendingImport.value;
pendingImport.value = undefined;
const importing = shallowRef(handed);

function startImport(file: File): void {
  importing.value ??= { file, answers: {} };
}

function closeDrawer(): void {
  (openId.value ? openId : isAdding).value = "";
}
</script>

<template>
  <RecordBrowser
    v-if="isOn(spec, 'retrieve')"
    :key="spec.plural"
    :spec="spec"
    @open="openId = $event"
    @add="isAdding = 'true'"
    @import="startImport"
  />
  <EmptyState
    v-else
    :icon="EyeOff"
    title="Retrieve is turned off"
    text="This service does not give its records out, to the studio or to anyone else."
  >
    <RouterLink class="button" :to="`/services/${spec.id}/design`">Open the design</RouterLink>
  </EmptyState>
  <RecordDrawer v-if="openId || isAdding" :id="openId" :key="openId" :spec="spec" @close="closeDrawer" />
  <ImportDialog
    v-if="importing"
    :spec="spec"
    :source="importing"
    :starts-at-once="importing === handed"
    @close="importing = undefined"
  />
  <DropTarget :text="`Drop a file to import it into ${spec.name}`" @file="startImport" />
</template>
