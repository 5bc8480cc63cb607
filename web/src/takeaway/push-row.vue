<script setup lang="ts">
import { GitBranch } from "@lucide/vue";
import { ref, shallowRef } from "vue";
import type { Progress } from "../../../src/studio/wire.ts";
import { runTask } from "../api/client.ts";
import NoticeBox from "../ui/notice-box.vue";
import ProgressBar from "../ui/progress-bar.vue";
import { useAction } from "../ui/use-action.ts";

const props = defineProps<{ specId: string }>();
const remote = ref("");
const progress = shallowRef<Progress>({ message: "" });
const pushedTo = ref("");

const {
  run: push,
  isBusy,
  error,
} = useAction(async () => {
  pushedTo.value = "";
  progress.value = { message: "Starting", fraction: 0 };
  const sending = { query: { spec: props.specId }, body: { remote: remote.value } };
  const { address } = await runTask<{ address: string }>("/api/studio/push", sending, (step) => {
    progress.value = step;
  });
  pushedTo.value = address;
});
</script>

<template>
  <li class="stack tight">
    <div>
      <h3>Or push it to a git remote</h3>
      <p class="muted small">An empty repository. It uses the git credentials of the studio's machine.</p>
    </div>
    <form class="row" @submit.prevent="push()">
      <input
        v-model="remote"
        class="input mono"
        aria-label="Git remote"
        placeholder="git@github.com:acme/books.git"
        required
        autocomplete="off"
        autocapitalize="off"
        spellcheck="false"
      >
      <button type="submit" class="button" :aria-busy="isBusy"><GitBranch />Push</button>
    </form>
    <ProgressBar v-if="isBusy" :progress="progress" />
    <NoticeBox v-if="error" tone="bad" :text="error.message" />
    <NoticeBox v-if="pushedTo" tone="good" :text="`Pushed to ${pushedTo}.`" />
  </li>
</template>
