import type { DescService } from "@bufbuild/protobuf";
import { compileProtos } from "../../proto/compile.ts";
import type { Spec } from "../spec.ts";
import { protoLayout } from "./layout.ts";
import { modelProto } from "./model-proto.ts";
import { recordProto } from "./record-proto.ts";
import { serviceProto } from "./service-proto.ts";

/** The text of the specs' protos, by path. */
export function specProtos(specs: readonly Spec[]): Map<string, string> {
  const files = new Map<string, string>();
  for (const spec of specs) {
    const { recordFile, modelFile, serviceFile } = protoLayout(spec);
    if (!files.has(recordFile)) files.set(recordFile, recordProto(spec));
    files.set(modelFile, modelProto(spec)).set(serviceFile, serviceProto(spec));
  }
  return files;
}

/** The descriptor of each spec's service. */
export async function compileSpecs(specs: readonly Spec[]): Promise<DescService[]> {
  const registry = await compileProtos(specProtos(specs));
  return specs.map(
    (spec) => registry.getService(`${spec.package}.${protoLayout(spec).service}`) as DescService,
  );
}
