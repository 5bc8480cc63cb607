import { describeChange } from "../../runtime/stores/changes/model-plan.ts";
import { compareServices, type SpecChange } from "../../spec/compatibility.ts";
import { specOf } from "./check-document.ts";
import type { Host, Loaded } from "./host.ts";

export interface PlannedChange {
  readonly path: string;
  readonly description: string;
  readonly outcome: string;
  readonly touched: number;
  readonly harm?: string | undefined;
  readonly breaks: string[];
}

/** Each way in which a spec differs from the one that is served: what it does to the records, and to clients. */
export async function planChanges(host: Host, { stored, desc, model }: Loaded): Promise<PlannedChange[]> {
  const hosted = host.all.get(stored.id);
  const before = hosted && specOf(hosted.stored);
  const forClients = before && hosted.served ? compareServices(hosted.served.service.desc, desc, before) : [];
  const clientsOf = (change?: SpecChange): string[] =>
    change?.breaks.filter((party) => party !== "data") ?? [];

  const [plan] = await host.store.plan([model]);
  const forRecords = (plan?.changes ?? []).map((change): PlannedChange => {
    const { path, description, outcome, touched } = change;
    const harm = describeChange({ ...change, description: "" }).trim() || undefined;
    const breaks = clientsOf(forClients.find((it) => it.description === description));
    return { path, description, outcome, touched, harm, breaks };
  });
  const rest = forClients.filter(
    ({ description }) => !forRecords.some((it) => it.description === description),
  );
  return [
    ...forRecords,
    ...rest.map((it) => ({ ...it, outcome: "safe", touched: 0, breaks: clientsOf(it) })),
  ];
}
