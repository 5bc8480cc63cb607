<script setup lang="ts">
import { computed } from "vue";
import { count, shortId } from "../ui/format.ts";
import ModalDialog from "../ui/modal-dialog.vue";
import { isRisky, type Risk } from "./use-save.ts";

const props = defineProps<{ risk: Risk }>();
const risky = computed(() => props.risk.changes.filter(isRisky));
const worst = computed(
  () =>
    (["refused", "loses-data"] as const).find((it) => risky.value.some(({ outcome }) => outcome === it)) ??
    "safe",
);
const safeCount = computed(() => props.risk.changes.length - risky.value.length);

const words = {
  safe: [
    "This change breaks clients",
    "Your records are safe. Programs that use this service may need to change.",
  ],
  "loses-data": [
    "This change harms stored records",
    "What the records lose does not come back with an earlier version.",
  ],
  refused: ["This change cannot be saved", "Change the design, or the records named here, and save again."],
} as const;
const clients = { grpc: "Breaks gRPC clients", json: "Breaks JSON clients" };
</script>

<template>
  <ModalDialog
    :title="words[worst][0]"
    shape="wide"
    @close="risk.answer(false)"
    @submit="risk.answer(worst !== 'refused')"
  >
    <p class="muted">{{ words[worst][1] }}</p>
    <ul class="card">
      <li v-for="change in risky" :key="change.description" class="stack tight">
        <p>{{ change.description }}</p>
        <p v-if="change.harm" class="row wrap problem">
          {{ change.harm }}
          <span v-if="risk.isServed" class="muted">See</span>
          <a
            v-for="id in change.ids.slice(0, risk.isServed ? 3 : 0)"
            :key="id"
            class="link mono clip"
            target="_blank"
            rel="noopener"
            :href="`data?record=${encodeURIComponent(id)}`"
            >{{
              shortId(id)
            }}</a
          >
        </p>
        <p class="row wrap">
          <span v-if="change.outcome !== 'safe'" class="badge tone-bad">{{
            change.outcome === "refused" ? "Not possible" : "Harms records"
          }}</span>
          <span v-for="client in change.breaks" :key="client" class="badge tone-warn">{{
            clients[client]
          }}</span>
          <span v-if="change.path" class="badge">Touches {{ count(change.touched, "record") }}</span>
        </p>
      </li>
    </ul>
    <p v-if="safeCount > 0" class="muted small">And {{ count(safeCount, "safe change") }}.</p>
    <template #actions>
      <button type="button" class="button" data-first @click="risk.answer(false)">Keep editing</button>
      <button
        v-if="worst !== 'refused'"
        type="submit"
        class="button"
        :class="worst === 'safe' ? 'primary' : 'danger'"
      >
        {{ worst === "safe" ? "Save anyway" : "Save and lose data" }}
      </button>
    </template>
  </ModalDialog>
</template>

<style scoped>
li {
  padding: 0.75rem 1rem;
}
li + li {
  border-top: 1px solid var(--line);
}
.row {
  gap: 0.25rem;
}
.problem {
  column-gap: 0.5rem;
}
a {
  font-size: var(--text-xs);
}
</style>
