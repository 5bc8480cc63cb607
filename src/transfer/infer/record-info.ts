import { RecordInfoSchema } from "../../runtime/gen/diecast/record_pb.ts";

/** Whether a file's `record_info`, which has these members, is what every record has. Any other is a field. */
export function isRecordInfo(members: readonly string[]): boolean {
  const isKnown = (member: string): boolean =>
    RecordInfoSchema.fields.some(({ name, jsonName }) => member === name || member === jsonName);
  return members.length > 0 && members.every(isKnown);
}
