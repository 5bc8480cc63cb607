import { readBundled } from "../../proto/bundled.ts";
import type { Spec } from "../spec.ts";
import { protoFile } from "./proto-file.ts";

/** record.proto, which the models of a package share: all that follows the imports of Diecast's own. */
export function recordProto(spec: Spec): string {
  const lines = readBundled("diecast/record.proto").trimEnd().split(/\r?\n/);
  const lastImport = lines.findLastIndex((line) => line.startsWith("import "));
  return protoFile(spec, {
    name: "Record",
    imports: ["google/protobuf/timestamp.proto"],
    declarations: [lines.slice(lastImport + 2)],
  });
}
