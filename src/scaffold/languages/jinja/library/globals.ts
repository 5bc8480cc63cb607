import { updateDict } from "../python/collection-methods.ts";
import { asIndex, asInt, callable, type Native, native, table } from "../python/functions.ts";
import { isTruthy } from "../python/iterate.ts";
import { countItems } from "../python/meter.ts";
import { repr } from "../python/repr.ts";
import { capitalize } from "../python/text.ts";
import { type Arguments, Dict, Fault, Instance, Markup, Tuple, type Value } from "../python/values.ts";

function range(first: Value, second?: Value, third: Value = 1n): Instance {
  const [start, stop] = second === undefined ? [0n, asInt(first)] : [asInt(first), asInt(second)];
  const step = asInt(third);
  if (step === 0n) throw new Fault("the step of a range cannot be zero.");
  const size = Math.max(0, Number((stop - start + step - (step > 0n ? 1n : -1n)) / step));
  const at = (index: number): Value => start + BigInt(index) * step;
  const attributes = table({ start, stop, step });
  return new Instance({
    type: "range",
    repr: () => `range(${start}, ${stop}${step === 1n ? "" : `, ${step}`})`,
    attribute: (name) => attributes.get(name),
    size: () => size,
    at,
    *items(): Generator<Value> {
      for (let index = 0; index < size; index += 1) yield at(index);
    },
  });
}

function namespace(args: Arguments): Instance {
  const attributes = updateDict(new Dict(), args);
  return new Instance({
    type: "Namespace",
    repr: () => `<Namespace ${repr(attributes)}>`,
    attribute: (name) => attributes.get(name),
    assign: (name, value) => attributes.set(name, value),
  });
}

function cycler({ positional }: Arguments): Instance {
  if (positional.length === 0) throw new Fault("a cycler needs values to go through.");
  let turn = 0;
  const current = (): Value => positional[turn % positional.length] ?? null;
  const next = native("", () => {
    const value = current();
    turn += 1;
    return value;
  });
  const reset = native("", () => {
    turn = 0;
    return null;
  });
  const attributes = table<Value>({
    items: new Tuple(positional),
    next: callable(next),
    reset: callable(reset),
  });
  return new Instance({
    type: "Cycler",
    attribute: (name) => (name === "current" ? current() : attributes.get(name)),
  });
}

function joiner(separator: Value = ", "): Instance {
  let calls = 0;
  return callable(native("", () => (calls++ === 0 ? "" : separator)));
}

const loremWords =
  "lorem ipsum dolor sit amet consectetur adipiscing elit sed tempor ut labore et magna aliqua enim";

function loremIpsum(count: Value = 5n, asHtml: Value = true, least: Value = 20n, most: Value = 100n): Value {
  const words = loremWords.split(" ");
  const below = (limit: number): number => Math.floor(Math.random() * limit);
  countItems(asIndex(count) * Math.max(1, asIndex(least), asIndex(most)));
  const paragraphs = Array.from({ length: asIndex(count) }, () => {
    const length = asIndex(least) + below(asIndex(most) - asIndex(least));
    return `${capitalize(Array.from({ length }, () => words[below(words.length)]).join(" "))}.`;
  });
  return isTruthy(asHtml)
    ? new Markup(paragraphs.map((text) => `<p>${text}</p>`).join("\n"))
    : paragraphs.join("\n\n");
}

export const globals: Record<string, Native> = {
  cycler,
  dict: (args) => updateDict(new Dict(), args),
  joiner: native("sep?", joiner),
  lipsum: native("n? html? min? max?", loremIpsum),
  namespace,
  range: native("start stop? step?", range),
};
