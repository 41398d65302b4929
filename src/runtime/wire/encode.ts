// From a program's value to what `JSON.stringify` can write, keeping only the declared fields.
import { Chooser, isAbsent, restFor } from "./choose.js";
import { INVALID, isLeafValue, leafToWire, serialize } from "./leaves.js";
import { itemAt, type ListNode, type Node, type ObjectNode } from "./link.js";
import { type Dictionary, getKey, isDictionary, setKey, spellPath } from "./objects.js";

/** What to do with a value that is not of its declared type. */
export type Mismatch = "throw" | "send";

/** `label` starts the path in an error's message. */
export function encode(node: Node, value: unknown, label: string, mismatch: Mismatch): unknown {
  return new Encoder(label, mismatch).encode(node, value);
}

class Encoder {
  private readonly chooser = new Chooser("value");
  private readonly path: (string | number)[];
  private readonly mismatch: Mismatch;

  constructor(label: string, mismatch: Mismatch) {
    this.path = [label];
    this.mismatch = mismatch;
  }

  encode(declared: Node | undefined, given: unknown): unknown {
    const value = declared?.serialized ? serialize(declared, given) : given;
    const node = declared && this.chooser.choose(declared, value);
    if (node?.kind === "list") {
      if (Array.isArray(value)) return this.list(node, value);
    } else if (node?.kind === "object") {
      if (isDictionary(value)) return this.object(node, value);
    } else if (node && isLeafValue(node, value)) {
      return this.leaf(value);
    }
    if (this.mismatch === "send") return this.leaf(value);
    throw this.error(value === undefined ? "is missing" : "is not of its declared type");
  }

  private leaf(value: unknown): unknown {
    const wire = leafToWire(value);
    if (wire === INVALID) throw this.error(`is ${String(value)}, which JSON cannot carry`);
    return wire;
  }

  private list(node: ListNode, list: readonly unknown[]): unknown[] {
    let length = this.mismatch === "send" ? list.length : Math.max(list.length, node.min);
    while (length > node.min && length <= node.items.length && list[length - 1] === undefined) {
      length--;
    }
    const wire: unknown[] = [];
    for (let index = 0; index < length; index++) {
      wire.push(this.inside(index, itemAt(node, index), list[index]));
    }
    return wire;
  }

  private object(node: ObjectNode, object: Dictionary): Dictionary {
    const wire: Dictionary = {};
    for (const { key, name, node: fieldNode, optional } of node.fields) {
      const value = getKey(object, key);
      const mayBeLeftOut = optional || this.mismatch === "send";
      if (mayBeLeftOut && isAbsent(fieldNode, value)) continue;
      setKey(wire, name, this.inside(key, fieldNode, value));
    }
    if (node.rest === undefined) return wire;
    for (const key of Object.keys(object)) {
      const rest = restFor(node, key);
      if (rest && !isAbsent(rest, object[key])) {
        setKey(wire, key, this.inside(key, rest, object[key]));
      }
    }
    return wire;
  }

  private inside(step: string | number, node: Node | undefined, value: unknown): unknown {
    this.path.push(step);
    const wire = this.encode(node, value);
    this.path.pop();
    return wire;
  }

  private error(problem: string): TypeError {
    return new TypeError(`${spellPath(this.path)} ${problem}`);
  }
}
