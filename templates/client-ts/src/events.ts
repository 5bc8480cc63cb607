import { ServiceError } from "./service-error.js";

export type ServerEvent = Partial<Record<"id" | "event" | "data", string>>;

/** The server sends a heartbeat every 15 seconds, so a connection that is silent for this long is dead. */
const silenceMs = 45_000;

/** Reads server-sent events. `EventSource` would do it, but it cannot send a token. */
export async function* readEvents(response: Response, signal: AbortSignal): AsyncGenerator<ServerEvent, void> {
  const reader = response.body?.pipeThrough(new TextDecoderStream()).getReader();
  if (reader === undefined) return;
  const cancel = () => reader.cancel().catch(() => {});
  signal.addEventListener("abort", cancel);
  let event: ServerEvent = {};
  let rest = "";
  try {
    for (;;) {
      const timer = setTimeout(cancel, silenceMs);
      const { value, done } = await reader.read().finally(() => clearTimeout(timer));
      if (done) return;
      const lines = value.split("\n");
      lines[0] = rest + lines[0];
      rest = lines.pop() ?? "";
      for (const line of lines) {
        const [, key, text] = /^(id|event|data): ?(.*?)\r?$/s.exec(line) ?? [];
        if (key !== undefined) event[key as keyof ServerEvent] = text;
        if (line.trim() !== "") continue;
        yield event;
        event = {};
      }
    }
  } catch (cause) {
    throw new ServiceError("UNAVAILABLE", "The connection broke.", { cause });
  } finally {
    signal.removeEventListener("abort", cancel);
    await cancel();
  }
}
