import type { DescEnum, DescMessage } from "@bufbuild/protobuf";

/** A type's name within its package: `Trade.Side.Enum`. */
export function nestedName({ typeName, file }: DescMessage | DescEnum): string {
  return typeName.slice(file.proto.package ? file.proto.package.length + 1 : 0);
}
