import type { ZodType } from "zod";
import { InputError } from "../input/input-error.ts";

/** Checks what was read from `path`, a file that people may edit or merge by hand. */
export function checkShape<Checked>(schema: ZodType<Checked>, data: unknown, path: string): Checked {
  const result = schema.safeParse(data);
  if (result.success) return result.data;
  const problems = result.error.issues
    .slice(0, 5)
    .map((issue) => `${path}: ${issue.path.join(".") || "the file"}: ${issue.message}`);
  throw new InputError(problems.join("\n"));
}
