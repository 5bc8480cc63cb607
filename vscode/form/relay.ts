import type { FormAnswer, FormCall } from "../src/project/form-messages.ts";

declare function acquireVsCodeApi(): { postMessage(call: FormCall): void };

const extension = acquireVsCodeApi();
const waiting = new Map<number, (response: Response) => void>();
let lastId = 0;

addEventListener("message", ({ data: { id, status, body } }: MessageEvent<FormAnswer>) => {
  waiting.get(id)?.(new Response(body, { status }));
  waiting.delete(id);
});

/** As much of `fetch` as the form uses. The extension makes the call, and adds the token. */
export function fetchThroughExtension(path: RequestInfo | URL, init: RequestInit = {}): Promise<Response> {
  const id = ++lastId;
  extension.postMessage({
    id,
    method: init.method ?? "GET",
    path: String(path),
    body: init.body?.toString(),
  });
  return new Promise((resolve) => waiting.set(id, resolve));
}
