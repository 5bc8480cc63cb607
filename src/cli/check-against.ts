import { InputError } from "../input/input-error.ts";
import { compareSpecs, type Party, parties, type SpecChange } from "../spec/compatibility.ts";
import { type LoadedSpec, loadSpecs } from "../spec/load-specs.ts";

const names: Record<Party, string> = { grpc: "gRPC clients", json: "JSON clients", data: "stored data" };

/** Prints how each spec differs from its old version, and throws if that breaks anything. */
export async function checkAgainst(specs: readonly LoadedSpec[], oldPath: string): Promise<void> {
  const olds = loadSpecs([oldPath]);
  const unmatched = new Set(olds);
  const changes: SpecChange[] = [];
  for (const { spec, document } of specs) {
    // Two lone specs are versions of each other, even if the model was renamed.
    const old =
      specs.length === 1 && olds.length === 1
        ? olds[0]
        : (olds.find((it) => it.spec.name === spec.name && it.spec.package === spec.package) ??
          olds.find((it) => it.spec.plural === spec.plural));
    if (old === undefined) {
      console.log(`\n${document.file}: ${spec.name} is new.`);
      continue;
    }
    unmatched.delete(old);
    const found = await compareSpecs(old.spec, spec);
    print(`${document.file}, against ${old.document.file}`, found);
    changes.push(...found);
  }
  for (const { spec, document } of unmatched) {
    const gone: SpecChange = {
      path: "",
      description: `${spec.name} is no longer served.`,
      breaks: ["grpc", "json"],
    };
    print(document.file, [gone]);
    changes.push(gone);
  }

  const broken = parties.filter((party) => changes.some(({ breaks }) => breaks.includes(party)));
  console.log();
  for (const party of parties)
    console.log(`${names[party]}: ${broken.includes(party) ? "breaking" : "safe"}`);
  if (broken.length > 0) throw new InputError(`This change breaks ${list(broken)}.`);
}

function print(heading: string, changes: readonly SpecChange[]): void {
  console.log(`\n${heading}:${changes.length === 0 ? " nothing changed." : ""}`);
  for (const { description, breaks } of changes) {
    if (breaks.length === 0) console.log(`  safe      ${description}`);
    else console.log(`  breaking  ${description}\n            Breaks ${list(breaks)}.`);
  }
}

function list(broken: readonly Party[]): string {
  return new Intl.ListFormat("en-GB").format(broken.map((party) => names[party]));
}
