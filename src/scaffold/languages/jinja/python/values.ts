/**
 * Python's values. An `int` is a bigint and a `float` a number, so the two never mix by accident.
 * No plain JavaScript object or function is a value: a template has no way to a prototype.
 */
export type Value =
  null | boolean | bigint | number | string | Value[] | Tuple | Dict | Markup | Undefined | Instance;

/** What Python would raise. The evaluator adds the place. */
export class Fault extends Error {
  override readonly name: string = "Fault";
}

export class Tuple {
  readonly items: readonly Value[];
  /** The attribute names of a named tuple. */
  readonly fields: readonly string[];

  constructor(items: readonly Value[], fields: readonly string[] = []) {
    this.items = items;
    this.fields = fields;
  }
}

/** Text that is safe as HTML, so it is not escaped again. */
export class Markup {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

/** A missing name, key or attribute. It can be passed around and tested for; using it is an error. */
export class Undefined {
  private readonly explain: () => string;
  /** False only for `a if b` with no `else`, which prints as nothing and counts as empty. */
  readonly strict: boolean;

  constructor(explain: () => string, { strict = true } = {}) {
    this.explain = explain;
    this.strict = strict;
  }

  fail(): never {
    throw new Fault(this.explain());
  }

  /** Stands in as `empty`, or fails if strict. */
  or<T>(empty: T): T {
    return this.strict ? this.fail() : empty;
  }
}

export interface Arguments {
  readonly positional: readonly Value[];
  readonly keywords: ReadonlyMap<string, Value>;
}

/** What an object can do. Whatever is left out is an error when tried. */
export interface Behaviour {
  readonly type: string;
  readonly repr?: () => string;
  readonly text?: () => string;
  readonly attribute?: (name: string) => Value | undefined;
  readonly assign?: (name: string, value: Value) => void;
  readonly items?: () => Iterable<Value>;
  readonly size?: () => number;
  readonly at?: (index: number) => Value;
  readonly call?: (args: Arguments) => Value;
}

/** Any other object: a function, a macro, a range, a generator, a namespace, `loop`. */
export class Instance {
  readonly can: Behaviour;

  constructor(can: Behaviour) {
    this.can = can;
  }
}

/** Keys keep the order they were added in, and `1`, `1.0` and `True` are one key. */
export class Dict {
  private readonly slots = new Map<unknown, [Value, Value]>();
  /** An `OrderedDict` differs in how it prints, and minds the order when compared with another. */
  readonly ordered: boolean;

  constructor(entries: Iterable<readonly [Value, Value]> = [], { ordered = false } = {}) {
    this.ordered = ordered;
    for (const [key, value] of entries) this.set(key, value);
  }

  get size(): number {
    return this.slots.size;
  }

  get(key: Value): Value | undefined {
    return this.slots.get(hash(key))?.[1];
  }

  has(key: Value): boolean {
    return this.slots.has(hash(key));
  }

  set(key: Value, value: Value): void {
    const id = hash(key);
    const [firstKey = key] = this.slots.get(id) ?? [];
    this.slots.set(id, [firstKey, value]);
  }

  delete(key: Value): void {
    this.slots.delete(hash(key));
  }

  entries(): [Value, Value][] {
    return [...this.slots.values()];
  }

  keys(): Value[] {
    return this.entries().map(([key]) => key);
  }
}

/** What stands for `key` in a JavaScript `Map`: the same for keys that Python calls equal. */
function hash(key: Value): unknown {
  if (typeof key === "string") return key;
  if (typeof key === "boolean" || (typeof key === "number" && Number.isInteger(key))) return BigInt(key);
  if (key instanceof Markup) return key.text;
  if (key instanceof Undefined) return key.or(undefined);
  if (key instanceof Tuple) {
    return Symbol.for(key.items.map(hash).map(spell).join());
  }
  if (Array.isArray(key) || key instanceof Dict) throw new Fault(`${aType(key)} cannot be a key.`);
  return key;
}

function spell(id: unknown): string {
  return typeof id === "string" ? JSON.stringify(id) : String(id);
}

export function typeName(value: Value): string {
  if (value === null) return "NoneType";
  if (typeof value === "boolean") return "bool";
  if (typeof value === "bigint") return "int";
  if (typeof value === "number") return "float";
  if (typeof value === "string") return "str";
  if (Array.isArray(value)) return "list";
  if (value instanceof Tuple) return "tuple";
  if (value instanceof Dict) return value.ordered ? "OrderedDict" : "dict";
  if (value instanceof Markup) return "Markup";
  return value instanceof Undefined ? "Undefined" : value.can.type;
}

/** The type for a message, as in "an int". An undefined value fails here: that is the real fault. */
export function aType(value: Value): string {
  if (value instanceof Undefined) value.fail();
  if (value === null) return "None";
  const name = typeName(value);
  return `${/^[aeiou]/i.test(name) ? "an" : "a"} ${name}`;
}

/** The characters of a `str`, marked safe or not. */
export function textOf(value: Value): string | undefined {
  if (typeof value === "string") return value;
  return value instanceof Markup ? value.text : undefined;
}

/** The value of an `int`, a `float` or a `bool`. */
export function numberOf(value: Value): bigint | number | undefined {
  if (typeof value === "boolean") return BigInt(value);
  return typeof value === "bigint" || typeof value === "number" ? value : undefined;
}

/** The items of a list or a tuple. */
export function itemsOf(value: Value): readonly Value[] | undefined {
  if (Array.isArray(value)) return value;
  return value instanceof Tuple ? value.items : undefined;
}
