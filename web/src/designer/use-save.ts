import { type Ref, ref, shallowRef } from "vue";
import type { SpecDocument } from "../../../src/studio/wire.ts";
import { ApiError } from "../api/client.ts";
import { checkSpec, type PlannedChange, readSpecs, type Spec, saveSpec } from "../api/specs.ts";

export interface Risk {
  changes: readonly PlannedChange[];
  /** Whether the records can be looked at, which those of a deleted service cannot. */
  isServed: boolean;
  answer(isAgreed: boolean): void;
}

export interface Saving {
  /** Set while the user is being asked whether to go on. */
  risk: Ref<Risk | undefined>;
  /** Someone else saved first. The list of specs has their version. */
  isOvertaken: Ref<boolean>;
  /** Resolves with nothing if the user backed out, or was overtaken. */
  save(document: SpecDocument, base: Spec | undefined): Promise<Spec | undefined>;
}

export function isRisky({ outcome, breaks }: PlannedChange): boolean {
  return outcome !== "safe" || breaks.length > 0;
}

/** Saves a spec, and first asks if that would lose data or break clients. */
export function useSave(): Saving {
  const risk = shallowRef<Risk>();
  const isOvertaken = ref(false);

  async function save(document: SpecDocument, base: Spec | undefined): Promise<Spec | undefined> {
    const { changes, problems } = await checkSpec(document, { id: base?.id, plan: true });
    if (problems.length > 0) {
      const lines = problems.map(({ field, description }) => `${field}: ${description}`);
      throw new ApiError("INVALID_ARGUMENT", lines.join("\n"), problems);
    }
    if (changes.some(isRisky)) {
      const isAgreed = await new Promise<boolean>((answer) => {
        risk.value = { changes, answer, isServed: base !== undefined };
      });
      risk.value = undefined;
      if (!isAgreed) return undefined;
    }
    try {
      return await saveSpec(
        document,
        base,
        changes.some(({ outcome }) => outcome === "loses-data"),
      );
    } catch (error) {
      if (!(error instanceof ApiError && error.status === "ABORTED")) throw error;
      await readSpecs();
      isOvertaken.value = true;
      return undefined;
    }
  }
  return { risk, isOvertaken, save };
}
