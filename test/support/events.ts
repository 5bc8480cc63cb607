/** Opens a stream of server-sent events. `next` gives each block of fields in turn, and nothing at the end. */
export async function openEvents(url: string, headers: Record<string, string> = {}) {
  const abort = new AbortController();
  const response = await fetch(url, { headers, signal: abort.signal });
  const reader = (response.body as ReadableStream).pipeThrough(new TextDecoderStream()).getReader();
  let text = "";

  async function next(): Promise<Record<string, string> | undefined> {
    while (!text.includes("\n\n")) {
      const { done, value } = await reader.read();
      if (done) return undefined;
      text += value;
    }
    const end = text.indexOf("\n\n");
    const lines = text.slice(0, end).split("\n");
    text = text.slice(end + 2);
    return Object.fromEntries(lines.map((line) => /^(\w*): ?(.*)$/s.exec(line)?.slice(1) ?? []));
  }

  /** The data of the next `count` events. */
  async function take(count: number) {
    const items = [];
    while (items.length < count) {
      const event = await next();
      if (event === undefined) throw new Error(`The stream ended after ${items.length} events.`);
      if (event.data !== undefined) items.push(JSON.parse(event.data));
    }
    return items;
  }

  return { response, next, take, close: () => abort.abort() };
}
