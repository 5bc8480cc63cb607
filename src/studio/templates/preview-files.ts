import { isUtf8 } from "node:buffer";
import type { Plan } from "../../scaffold/template.ts";
import type { PreviewFile } from "../wire.ts";

const maxFileBytes = 128 * 1024;
/** A preview is sent after every keystroke. Texts beyond this come only when they are asked for. */
const maxTotalBytes = 1024 * 1024;

export function previewFiles({ entries }: Plan, wanted: string | undefined): PreviewFile[] {
  let room = maxTotalBytes;
  return entries.flatMap((entry): PreviewFile[] => {
    const { path } = entry;
    if (entry.kind === "folder") return [];
    if (entry.kind === "link") return [{ path, kind: "link", size: 0, text: entry.target }];
    const bytes = Buffer.from(entry.content);
    const size = bytes.length;
    if (bytes.includes(0) || !isUtf8(bytes)) return [{ path, kind: "binary", size }];
    const shown = bytes.subarray(0, maxFileBytes);
    if (shown.length > room && path !== wanted) return [{ path, kind: "text", size }];
    room -= shown.length;
    return [{ path, kind: "text", size, text: shown.toString(), is_cut: shown.length < size }];
  });
}
