<script setup lang="ts">
import { computed, onScopeDispose } from "vue";
import type { TrafficPoint } from "../../../src/studio/wire.ts";
import { call } from "../api/client.ts";
import type { Spec } from "../api/specs.ts";
import { useLoad } from "../ui/use-load.ts";
import BarChart from "./bar-chart.vue";

const props = defineProps<{ spec: Spec }>();
const pollMs = 2500;

const { data, reload } = useLoad((signal) =>
  call<{ points: TrafficPoint[] }>("GET", "/api/studio/traffic", { query: { spec: props.spec.id }, signal }),
);
const timer = setInterval(() => document.hidden || reload(), pollMs);
onScopeDispose(() => clearInterval(timer));

const charts = computed(() => {
  const points = data.value?.points ?? [];
  const sum = (of: (point: TrafficPoint) => number): number =>
    points.reduce((total, point) => total + of(point), 0);
  const [requests, errors] = [sum((it) => it.requests), sum((it) => it.errors)];
  const mean = sum((it) => it.requests * (it.latency_ms ?? 0)) / requests;
  const figure = (value: number): string | undefined => data.value && value.toLocaleString("en");
  return [
    {
      title: "Requests",
      color: "var(--blue)",
      figure: figure(requests),
      values: points.map((it) => it.requests),
    },
    { title: "Errors", color: "var(--bad)", figure: figure(errors), values: points.map((it) => it.errors) },
    {
      title: "Mean latency",
      color: "var(--teal)",
      figure: requests > 0 ? `${mean.toFixed(1)} ms` : undefined,
      values: points.map((it) => it.latency_ms ?? 0),
    },
  ];
});
</script>

<template>
  <section class="stack tight">
    <div class="row">
      <h2>Traffic</h2>
      <p class="muted small push">This server, the last 15 minutes</p>
    </div>
    <div class="charts card">
      <figure v-for="{ title, color, figure, values } in charts" :key="title">
        <figcaption>
          <span class="eyebrow clip">{{ title }}</span><strong>{{ figure ?? "–" }}</strong>
        </figcaption>
        <BarChart :values="values" :style="{ color }" />
      </figure>
    </div>
  </section>
</template>

<style scoped>
.charts {
  display: grid;
  grid-template-columns: repeat(3, minmax(0, 1fr));
}
figure {
  display: flex;
  flex-wrap: wrap;
  align-items: end;
  gap: 0.25rem 1rem;
  padding: 0.75rem min(1.125rem, 3vw);
}
figure + figure {
  border-left: 1px solid var(--line);
}
figcaption {
  display: grid;
  min-width: 5rem;
}
strong {
  font-size: var(--text-xl);
  font-variant-numeric: tabular-nums;
  letter-spacing: -0.02em;
  line-height: 1.3;
}
</style>
