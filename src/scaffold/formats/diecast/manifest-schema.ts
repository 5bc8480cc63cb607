/** What `diecast.template.json` may hold. schema/template.schema.json is made from this, for editors. */
import { z } from "zod";

const questionTypes = ["text", "boolean", "integer", "number", "choice", "choices", "list", "json"] as const;

const expression = z.string().min(1);
const identifier = z
  .string()
  .regex(/^[A-Za-z_]\w*$/, "a name has only letters, digits and _, and starts with no digit");
const scalar = z.union([z.string(), z.number(), z.boolean()]);

const choice = z.union([scalar, z.strictObject({ value: scalar, label: z.string().optional() })], {
  error: 'expected text, a number, true, false or {"value": …, "label": …}',
});

const check = z.strictObject({
  test: expression.describe('An expression that is true of a good answer, such as: ne .name "test"'),
  message: z.string().describe("Reads on from the question's name, such as: must not be test"),
});

const question = z.strictObject({
  type: z
    .enum(questionTypes)
    .optional()
    .describe("Without it, the type follows from the choices or the default."),
  label: z.string().optional().describe("What to ask, where the name is not enough."),
  help: z.string().optional().describe("A line shown below the question."),
  default: z.unknown().optional().describe("Text here is a template over the earlier answers."),
  choices: z.array(choice).min(1).optional().describe("What may be picked."),
  secret: z.boolean().optional().describe("Masks the answer, and keeps it out of the project's record."),
  when: expression.optional().describe("Asks only if this expression is true. Otherwise the answer is nil."),
  pattern: z
    .string()
    .optional()
    .describe("A regular expression, in Go's syntax, that the whole text must match."),
  min: z.number().optional().describe("The lowest number, or the fewest characters or items."),
  max: z.number().optional().describe("The highest number, or the most characters or items."),
  checks: z.array(check).optional().describe("Further rules for the answer."),
  get questions(): z.ZodOptional<z.ZodRecord<typeof identifier, typeof question>> {
    return z.record(identifier, question).optional().describe("Makes this a group, whose answers nest.");
  },
});

const fileRule = z.strictObject({
  match: z
    .string()
    .min(1)
    .describe("A path in the template, or a glob. A folder's rule covers all that is in it."),
  when: expression.optional().describe("Leaves the entry out unless this expression is true."),
  each: expression.optional().describe("Repeats the entry for every item of this list."),
  as: identifier.optional().describe("The key under which a repeated entry sees its item. By default, item."),
  rename: z
    .string()
    .optional()
    .describe("A template for the entry's name in the project. It may hold slashes."),
  copy: z.boolean().optional().describe("Copies the content without rendering it."),
  executable: z
    .boolean()
    .optional()
    .describe("Makes the file executable, whatever its mode in the template."),
  base64: z.boolean().optional().describe("The content renders to base64, and the file gets its bytes."),
  replace: z
    .boolean()
    .optional()
    .describe("Nobody edits this file, so an update replaces it and never merges."),
});

export const manifestSchema = z
  .strictObject({
    $schema: z.string().optional(),
    version: z
      .literal(1, "this needs a newer Diecast: only version 1 is known")
      .optional()
      .describe("The manifest's format."),
    description: z.string().optional().describe("One line, shown in catalogs."),
    tags: z.array(z.string()).optional().describe("Words to find the template by in a catalog."),
    folder: z
      .string()
      .optional()
      .describe("A template for the project's folder, used if the user names none."),
    questions: z.record(identifier, question).optional().describe("Asked in order."),
    files: z
      .array(fileRule)
      .optional()
      .describe("Rules for files and folders. All that match an entry apply."),
    partials: z
      .string()
      .min(1)
      .optional()
      .describe("A folder of files whose named templates every file can use."),
  })
  .meta({ title: "Diecast template manifest" });

export type Manifest = z.infer<typeof manifestSchema>;
export type QuestionSpec = z.infer<typeof question>;
export type FileRule = z.infer<typeof fileRule>;

/** For the "did you mean" of an unknown key, by the key of the list or record that its object is in. */
export const knownKeys: ReadonlyMap<unknown, readonly string[]> = new Map([
  [undefined, Object.keys(manifestSchema.shape)],
  ["questions", Object.keys(question.shape)],
  ["checks", Object.keys(check.shape)],
  ["files", Object.keys(fileRule.shape)],
]);
