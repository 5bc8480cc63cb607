import type { Spec } from "../spec.ts";
import { methods } from "./methods.ts";

/** Where a spec's protos go, and the names that they take in their package. */
export interface ProtoLayout {
  readonly recordFile: string;
  readonly modelFile: string;
  readonly serviceFile: string;
  readonly service: string;
  readonly change: string;
  readonly declarations: readonly string[];
}

export function protoLayout({ name, package: packageName }: Pick<Spec, "name" | "package">): ProtoLayout {
  const folder = packageName.replaceAll(".", "/");
  const stem = name.toLowerCase();
  const service = `${name}Service`;
  // Not `${name}Change`, which would keep Price and PriceChange from sharing a package.
  const change = `${name}ChangeEntry`;
  const messages = methods.flatMap(({ name: method }) => [
    `${method}${name}Request`,
    `${method}${name}Response`,
  ]);
  return {
    recordFile: `${folder}/record.proto`,
    // A model named Record cannot have the file that the whole package shares.
    modelFile: `${folder}/${stem === "record" ? "record_model" : stem}.proto`,
    serviceFile: `${folder}/${stem}service.proto`,
    service,
    change,
    declarations: [name, service, change, ...messages],
  };
}
