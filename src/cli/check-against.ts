import { compareSpecs, type Party, parties, type SpecChange } from "../spec/compatibility.ts";
import { type LoadedSpec, loadSpecs } from "../spec/load-specs.ts";

/** One model's two versions. A new model has no `against`, and one that is gone has no `file`. */
interface Compared {
  readonly name: string;
  readonly file: string | null;
  readonly against: string | null;
  readonly changes: readonly SpecChange[];
}

export interface Comparison {
  readonly compared: readonly Compared[];
  readonly breaks: readonly Party[];
}

const names: Record<Party, string> = {
  grpc: "gRPC clients",
  json: "JSON clients",
  data: "stored data",
};

/** How each spec differs from its old version, and whom that breaks. */
export async function compareWith(specs: readonly LoadedSpec[], oldPath: string): Promise<Comparison> {
  const olds = loadSpecs([oldPath]);
  const unmatched = new Set(olds);
  const compared: Compared[] = [];
  for (const { spec, document } of specs) {
    // Two lone specs are versions of each other, even if the model was renamed.
    const old =
      specs.length === 1 && olds.length === 1
        ? olds[0]
        : (olds.find((it) => it.spec.name === spec.name && it.spec.package === spec.package) ??
          olds.find((it) => it.spec.plural === spec.plural));
    if (old !== undefined) unmatched.delete(old);
    const changes = old === undefined ? [] : await compareSpecs(old.spec, spec);
    compared.push({ name: spec.name, file: document.file, against: old?.document.file ?? null, changes });
  }
  for (const { spec, document } of unmatched) {
    const description = `${spec.name} is no longer served.`;
    const changes: SpecChange[] = [{ path: "", description, breaks: ["grpc", "json"] }];
    compared.push({ name: spec.name, file: null, against: document.file, changes });
  }
  const broken = compared.flatMap(({ changes }) => changes).flatMap(({ breaks }) => breaks);
  return { compared, breaks: parties.filter((party) => broken.includes(party)) };
}

export function printComparison({ compared, breaks }: Comparison): void {
  for (const { name, file, against, changes } of compared) {
    const heading = [file, against].filter(Boolean).join(", against ");
    const summary = against === null ? ` ${name} is new.` : changes.length === 0 ? " nothing changed." : "";
    console.log(`\n${heading}:${summary}`);
    for (const { description, breaks: broken } of changes) {
      if (broken.length === 0) console.log(`  safe      ${description}`);
      else console.log(`  breaking  ${description}\n            Breaks ${list(broken)}.`);
    }
  }
  const spared = parties.filter((party) => !breaks.includes(party));
  console.log(spared.length === 0 ? "" : `\nThis change is safe for ${list(spared)}.`);
  if (breaks.length > 0) console.error(`This change breaks ${list(breaks)}.`);
}

function list(broken: readonly Party[]): string {
  return new Intl.ListFormat("en-GB").format(broken.map((party) => names[party]));
}
