import { expect, it } from "vitest";
import { z } from "zod";
import { manifestSchema } from "../../../src/scaffold/formats/diecast/manifest-schema.ts";

// After a change to the manifest: npx vitest run manifest-schema --update
it("keeps the JSON Schema for editors in step with what the reader accepts", async () => {
  const schema = z.toJSONSchema(manifestSchema, { target: "draft-7" });
  await expect(`${JSON.stringify(schema, null, 2)}\n`).toMatchFileSnapshot(
    "../../../schema/template.schema.json",
  );
});
