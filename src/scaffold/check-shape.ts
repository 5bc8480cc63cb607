import type { ZodType } from "zod";
import { InputError } from "../input/input-error.ts";
import type { Document, Path } from "../input/read-document.ts";

/** Checks what was read from a file that people may edit or merge by hand. */
export function checkShape<Checked>(
  schema: ZodType<Checked>,
  { value, place }: Pick<Document, "value" | "place">,
): Checked {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  const problems = result.error.issues
    .slice(0, 5)
    .map(({ path, message }) => `${place(path as Path)}: ${path.join(".") || "the file"}: ${message}`);
  throw new InputError(problems.join("\n"));
}
