/** What the factory keeps under `.diecast/`, beside the template's own record. */
import { hash } from "node:crypto";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { createFileRegistry, type FileRegistry, fromBinary } from "@bufbuild/protobuf";
import { FileDescriptorSetSchema } from "@bufbuild/protobuf/wkt";
import { z } from "zod";
import { InputError } from "../../input/input-error.ts";
import { readDocument } from "../../input/read-document.ts";
import { checkShape } from "../../scaffold/check-shape.ts";
import { recordFolder } from "../../scaffold/paths.ts";
import { requireVersion } from "../../scaffold/stored.ts";
import type { PlannedFile } from "../../scaffold/template.ts";
import type { Contract } from "./contract.ts";
import { imageOf } from "./image.ts";

export const apiRecordPath = `${recordFolder}/api.json`;
/** The API as it was last generated, which the next update is compared with. */
const imagePath = `${recordFolder}/api.binpb`;

const recordSchema = z.object({
  port: z.int().min(1).max(65_535),
  entry: z.string().optional(),
  unserved: z.array(z.string()),
  /** The fingerprints of the protos that the spec made. */
  generated: z.record(z.string(), z.string()),
});

export type ApiRecord = z.infer<typeof recordSchema>;

export function fingerprintOf(text: string): string {
  return hash("sha256", text, "base64url").slice(0, 16);
}

export function apiRecordFiles(contract: Contract, port: number): PlannedFile[] {
  const generated = Object.fromEntries(
    Array.from(contract.generated, ([path, text]) => [path, fingerprintOf(text)]),
  );
  const record = { version: 1, port, entry: contract.entry, unserved: contract.unserved, generated };
  return [
    { kind: "file", path: apiRecordPath, content: `${JSON.stringify(record, null, 2)}\n`, mode: 0o644 },
    { kind: "file", path: imagePath, content: imageOf(contract, { comments: false }), mode: 0o644 },
  ];
}

export interface LastApi {
  readonly image: Uint8Array;
  readonly registry: FileRegistry;
}

export function readApiRecord(root: string): ApiRecord & LastApi {
  const [path, image] = [apiRecordPath, imagePath].map((it) => join(root, it)) as [string, string];
  const missing = [path, image].find((it) => !existsSync(it));
  if (missing !== undefined)
    throw new InputError(`${missing} is missing. Restore it from the project's history.`);
  const document = readDocument(path);
  requireVersion(document.value, path);
  return { ...checkShape(recordSchema, document), ...readImage(image) };
}

function readImage(path: string): LastApi {
  try {
    const image = readFileSync(path);
    return { image, registry: createFileRegistry(fromBinary(FileDescriptorSetSchema, image)) };
  } catch (cause) {
    throw new InputError(`${path} is damaged. Restore it from the project's history.`, { cause });
  }
}
