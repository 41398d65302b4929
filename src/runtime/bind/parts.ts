// Steps of binding that take memory, which the binder and its shortcuts share.
import { replaceLeaves } from "../wire/json.js";
import { INVALID, leafFromWire } from "../wire/leaves.js";
import type { LeafNode } from "../wire/link.js";
import { type Dictionary, setKey } from "../wire/objects.js";
import type { Budget } from "./budget.js";
import { memoryOfKind, memoryOfList } from "./memory.js";

const HIGHEST_INDEX = 2 ** 32 - 2;

/** With a budget, `wire` is a request's own, so a value of type `unknown` needs no copy. */
export function bindLeaf(node: LeafNode, wire: unknown, budget: Budget | undefined): unknown {
  if (budget && node.kind === "unknown" && typeof wire === "object") {
    return replaceLeaves(wire, (leaf) => (typeof leaf === "bigint" ? Number(leaf) : leaf));
  }
  const value = leafFromWire(node, wire);
  if (value !== wire && value !== INVALID) budget?.spend(memoryOfKind(node.kind));
  return value;
}

/**
 * As `setKey`, for a key that the sender chose. Given "1000", V8 makes room for every integer below it,
 * which takes 12 kB. An object that has had the highest such key keeps a hash table instead.
 */
export function setSentKey(object: Dictionary, key: string, value: unknown): void {
  if (/^\d{2}/.test(key) && !(HIGHEST_INDEX in object)) {
    object[HIGHEST_INDEX] = undefined;
    delete object[HIGHEST_INDEX];
  }
  setKey(object, key, value);
}

/** A list is copied only when one of its items changes. */
export function copyList(list: readonly unknown[], budget: Budget | undefined): unknown[] {
  budget?.spend(memoryOfList(list.length));
  return list.slice();
}
