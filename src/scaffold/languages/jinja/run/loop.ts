import { equals } from "../python/compare.ts";
import { callable, type Native, native } from "../python/functions.ts";
import { isTruthy, iterate } from "../python/iterate.ts";
import { countSteps, nested } from "../python/meter.ts";
import { Fault, Instance, Undefined, type Value } from "../python/values.ts";
import type { Loop } from "../syntax/ast.ts";
import { evaluateAs } from "./evaluate.ts";
import { assign, execute, type Jump } from "./execute.ts";
import { capture, type Frame, innerFrame } from "./frame.ts";

export function runLoop(loop: Loop, frame: Frame): Jump {
  return runLevel(loop, { items: evaluateAs(loop.items, frame, iterate), depth: 0 }, frame);
}

/** One run through some items. A recursive loop has a level for each call of `loop`. */
interface Level {
  readonly items: Generator<Value>;
  readonly depth: number;
}

function runLevel(loop: Loop, { items, depth }: Level, frame: Frame): Jump {
  const cursor = new Cursor(loop.test ? passing(loop, items, frame) : items);
  const recurse = native("iterable", (inner) => {
    if (!loop.recursive) throw new Fault('only a loop marked "recursive" can be called.');
    const level = { items: iterate(inner), depth: depth + 1 };
    return nested(() => capture(frame, (capturing) => runLevel(loop, level, capturing)));
  });
  const variable = loopVariable(cursor, depth, recurse);

  // As in Jinja, a turn that is cut short does not keep the `else` from running.
  let finishedOne = false;
  for (let item = cursor.advance(); item !== undefined; item = cursor.advance()) {
    countSteps();
    const turn = innerFrame(frame);
    turn.scope.variables.set("loop", variable);
    assign(loop.target, item, turn);
    const jump = execute(loop.body, turn);
    if (jump === "break") break;
    finishedOne ||= jump === undefined;
  }
  return finishedOne ? undefined : execute(loop.otherwise, innerFrame(frame));
}

function* passing({ target, test }: Loop, items: Iterable<Value>, frame: Frame): Generator<Value> {
  for (const item of items) {
    countSteps();
    const trial = innerFrame(frame);
    assign(target, item, trial);
    if (!test || evaluateAs(test, trial, isTruthy)) yield item;
  }
}

/** A place among items that are read no sooner than needed: a turn may change which come next. */
class Cursor {
  private readonly source: Iterator<Value>;
  private readonly read: Value[] = [];
  index = -1;

  constructor(source: Iterator<Value>) {
    this.source = source;
  }

  advance(): Value | undefined {
    this.index += 1;
    return this.at(this.index);
  }

  at(index: number): Value | undefined {
    while (this.read.length <= index) {
      const next = this.source.next();
      if (next.done) break;
      this.read.push(next.value);
    }
    return this.read[index];
  }

  get length(): number {
    this.at(Number.POSITIVE_INFINITY);
    return this.read.length;
  }
}

function loopVariable(cursor: Cursor, depth: number, recurse: Native): Instance {
  let lastSeen: Value = null;
  const neighbour = (offset: number, which: string): Value => {
    const item = cursor.at(cursor.index + offset);
    return item === undefined ? new Undefined(() => `there is no ${which} item.`) : item;
  };
  const cycle: Native = ({ positional }) => {
    if (positional.length === 0) throw new Fault("cycle needs values to go through.");
    return positional[cursor.index % positional.length] ?? null;
  };
  const changed: Native = ({ positional }) => {
    const earlier = lastSeen;
    lastSeen = [...positional];
    return !equals(earlier, lastSeen);
  };

  const attribute = (name: string): Value | undefined => {
    switch (name) {
      case "index":
        return BigInt(cursor.index + 1);
      case "index0":
        return BigInt(cursor.index);
      case "revindex":
        return BigInt(cursor.length - cursor.index);
      case "revindex0":
        return BigInt(cursor.length - cursor.index - 1);
      case "first":
        return cursor.index === 0;
      case "last":
        return cursor.at(cursor.index + 1) === undefined;
      case "length":
        return BigInt(cursor.length);
      case "depth":
        return BigInt(depth + 1);
      case "depth0":
        return BigInt(depth);
      case "previtem":
        return neighbour(-1, "previous");
      case "nextitem":
        return neighbour(1, "next");
      case "cycle":
        return callable(cycle);
      case "changed":
        return callable(changed);
      default:
        return undefined;
    }
  };
  return new Instance({
    type: "LoopContext",
    repr: () => `<LoopContext ${cursor.index + 1}/${cursor.length}>`,
    size: () => cursor.length,
    attribute,
    call: recurse,
  });
}
