import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { exportRecords } from "../../src/transfer/export/export-records.ts";
import { importFile } from "../../src/transfer/import/import-file.ts";
import { inferSpec } from "../../src/transfer/infer/infer-spec.ts";
import { tempDir } from "../support/files.ts";
import type { TestServer } from "../support/server.ts";

export function saved(name: string, content: string | Uint8Array) {
  const path = join(tempDir(), name);
  writeFileSync(path, content);
  return path;
}

/** Each field of an inferred spec as `name: type`, and the notices on the way. */
export async function inferred(name: string, content: string | Uint8Array, options = {}) {
  const notices: string[] = [];
  const spec = await inferSpec(saved(name, content), { ...options, onNotice: (it) => notices.push(it) });
  const typesOf = (fields) =>
    Object.fromEntries(
      fields.map(({ name, type, is_list, fields }) => {
        const shape = fields ? typesOf(fields) : type;
        return [name, is_list ? [shape] : shape];
      }),
    );
  return { spec: JSON.parse(JSON.stringify(spec)), types: typesOf(spec.fields), notices };
}

/** One collection of a test server, seen through import, export and plain REST. */
export function collectionAt(server: TestServer, plural: string) {
  const url = `${server.httpUrl}/api/v1/${plural}`;
  async function stored() {
    const all = [];
    for (let token = ""; ; ) {
      const page = await server.ok("GET", `${plural}?page_size=1000&page_token=${encodeURIComponent(token)}`);
      all.push(...page.payload);
      token = page.next_page_token;
      if (!token) return all;
    }
  }
  return {
    url,
    stored,
    records: async () => (await stored()).map(({ record_info: _, ...record }) => record),
    load: (name: string, content: string | Uint8Array, options = {}) =>
      importFile(saved(name, content), { url, fileName: name, ...options }),
    exported: async (format, options = {}) => buffer((await exportRecords({ url, format, ...options })).body),
    async clear() {
      const payload = (await stored()).map(({ id }) => ({ id }));
      if (payload.length > 0) await server.ok("DELETE", plural, { username: "ann", payload });
    },
  };
}
