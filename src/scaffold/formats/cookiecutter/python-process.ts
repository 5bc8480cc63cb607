/** The line to render.py. Each message is a list, as one line of JSON, whose first item says what it is. */
import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { asText, type Native } from "../../languages/jinja/python/functions.ts";
import { toList, toPairs } from "../../languages/jinja/python/iterate.ts";
import { parseJson, toJson } from "../../languages/jinja/python/json.ts";
import { resetMeter } from "../../languages/jinja/python/meter.ts";
import { Dict, Tuple, type Value } from "../../languages/jinja/python/values.ts";
import { python } from "../../run-script.ts";
import type { TemplateContext } from "../../template.ts";

/**
 * Starts Python, which may call `functions` while it works. The function returned gives the reply
 * to a request, or nothing if Python has gone.
 */
export function connect(
  functions: Record<string, Native>,
  { defer }: TemplateContext,
): (request: Value[]) => Promise<Value[] | undefined> {
  const script = fileURLToPath(new URL("python/render.py", import.meta.url));
  // -B keeps Python from leaving its caches in the template.
  const child = spawn(python, ["-B", script], { stdio: ["pipe", "pipe", "inherit"] });
  defer(() => child.kill());
  // Whatever goes wrong with the process shows as the end of its replies.
  child.on("error", () => {});
  child.stdin.on("error", () => {});
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();

  const exchange = async (message: Value[]): Promise<Value[] | undefined> => {
    resetMeter();
    child.stdin.write(`${toJson(encode(message))}\n`);
    const { done, value } = await lines.next();
    if (done) return undefined;
    const reply = toList(decode(parseJson(value, { file: "render.py" })));
    return reply[0] === "call" ? exchange(answerCall(reply, functions)) : reply;
  };
  // A form may have several interviews under way, and Python takes one request at a time.
  let latest: Promise<unknown> = Promise.resolve();
  return (request) => {
    const reply = latest.then(() => exchange(request));
    latest = reply.catch(() => {});
    return reply;
  };
}

function answerCall(
  [, name = null, positional = [], named = null]: Value[],
  functions: Record<string, Native>,
): Value[] {
  const keywords = new Map(toPairs(named).map(([key, value]) => [asText(key), value]));
  try {
    return ["done", functions[asText(name)]?.({ positional: toList(positional), keywords }) ?? null];
  } catch (error) {
    if (error instanceof Error) return ["failed", error.message];
    throw error;
  }
}

/** A dict or a tuple travels as an object whose one key is its type. */
function encode(value: Value): Value {
  if (Array.isArray(value)) return value.map(encode);
  if (value instanceof Tuple) return new Dict([["tuple", value.items.map(encode)]]);
  if (!(value instanceof Dict)) return value;
  return new Dict([[value.ordered ? "OrderedDict" : "dict", value.entries().map(encode)]]);
}

function decode(value: Value): Value {
  if (Array.isArray(value)) return value.map(decode);
  if (!(value instanceof Dict)) return value;
  const [[type, items] = [null, []]] = value.entries();
  if (type === "tuple") return new Tuple(toList(decode(items)));
  return new Dict(toPairs(decode(items)), { ordered: type === "OrderedDict" });
}
