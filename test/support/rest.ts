/** Calls a REST API. A path without a leading slash is under `/api/v1/`, and a body that is no text is sent as JSON. */
export function restClient(httpUrl: string, headers: Record<string, string> = {}) {
  async function call(method: string, path: string, body?: unknown) {
    const isRaw = body === undefined || typeof body === "string" || body instanceof Uint8Array;
    const response = await fetch(httpUrl + (path.startsWith("/") ? path : `/api/v1/${path}`), {
      method,
      headers,
      body: isRaw ? body : JSON.stringify(body),
    });
    const text = await response.text();
    return { status: response.status, headers: response.headers, text, body: JSON.parse(text || "null") };
  }

  /** The body of a call that must succeed. */
  async function ok(method: string, path: string, body?: unknown) {
    const response = await call(method, path, body);
    if (response.status !== 200) throw new Error(`${method} ${path}: ${response.status} ${response.text}`);
    return response.body;
  }

  return {
    call,
    ok,
    create: async (plural: string, ...payload: object[]) =>
      (await ok("POST", plural, { username: "ann", payload })).payload,
    get: async (plural: string, id: string) =>
      (await ok("GET", `${plural}/${encodeURIComponent(id)}`)).payload[0],
    /** The ids on one page. */
    ids: async (plural: string, query: Record<string, string> = {}) =>
      (await ok("GET", `${plural}?${new URLSearchParams(query)}`)).payload.map(({ id }) => id),
  };
}

/** The fields that a REST error names. */
export const badFields = ({ body }) => body.details[0]?.field_violations.map(({ field }) => field) ?? [];
