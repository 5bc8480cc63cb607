/** One thing in two versions, as text. A side is undefined where the thing is absent. */
export interface Difference {
  name: string;
  before: string | undefined;
  after: string | undefined;
}

export function differences(
  before: ReadonlyMap<string, string>,
  after: ReadonlyMap<string, string>,
): Difference[] {
  return [...new Set([...after.keys(), ...before.keys()])]
    .map((name) => ({ name, before: before.get(name), after: after.get(name) }))
    .filter((it) => it.before !== it.after);
}
