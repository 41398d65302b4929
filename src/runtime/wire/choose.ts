// Picks the member of a union that a value belongs to: the one that loses the least of it.
import { INVALID, isLeafValue, isPrimitive, leafFromWire, leafToWire } from "./leaves.js";
import {
  type FieldNode,
  isNullable,
  itemAt,
  type LeafNode,
  type ListNode,
  membersOf,
  type Node,
  type ObjectNode,
  type SingleNode,
  type UnionNode,
} from "./link.js";
import { type Dictionary, getKey, isDictionary } from "./objects.js";

/** A program's own value, or its parsed JSON. */
export type Side = "value" | "wire";

/** Gives the object with loosely spelled keys put right, or the same object if it has none. */
type Respell = (node: ObjectNode, object: Dictionary) => Dictionary;

// Costs. Each outweighs any likely sum of those before it.
const TIE_BREAK = 1e-12;
const CONVERTED = 1e-4;
const RESHAPED = 1e-2;
const DROPPED = 1;
const WRONG = 1e6;
const WRONG_TAG = 1e9;

/** Where several types share a wire form, the earlier is the likelier meaning. */
const LIKELIHOOD = ["null", "enum", "date", "template", "string", "bigint", "bytes", "undefined"];

interface Choice {
  readonly member: SingleNode | undefined;
  readonly cost: number;
}

/** Serves one value. It remembers its choices, so nested unions take linear time. */
export class Chooser {
  private readonly side: Side;
  private readonly respell: Respell | undefined;
  private choices: Map<UnionNode, Map<object, Choice>> | undefined;

  constructor(side: Side, respell?: Respell) {
    this.side = side;
    this.respell = respell;
  }

  /** The nearest member, which may still not fit. Undefined if none is even of the value's kind. */
  choose(node: Node, value: unknown): SingleNode | undefined {
    if (node.kind !== "union") return node;
    if (Array.isArray(value) || isDictionary(value)) {
      const kind = Array.isArray(value) ? "list" : "object";
      const rivals = node.members.filter((one) => one.kind === kind || one.kind === "unknown");
      if (rivals.length <= 1) return rivals[0];
    }
    return this.best(node, value).member;
  }

  private best(union: UnionNode, value: unknown): Choice {
    if (typeof value !== "object" || value === null) return this.compare(union, value);
    this.choices ??= new Map();
    const known = this.choices.get(union) ?? new Map<object, Choice>();
    const choice = known.get(value) ?? this.compare(union, value);
    this.choices.set(union, known.set(value, choice));
    return choice;
  }

  private compare(union: UnionNode, value: unknown): Choice {
    let best: Choice = { member: undefined, cost: Infinity };
    for (const member of union.members) {
      const cost = this.memberCost(member, value);
      if (cost < best.cost) best = { member, cost };
      if (cost === 0) break;
    }
    return best;
  }

  private cost(node: Node | undefined, value: unknown): number {
    if (node === undefined) return WRONG;
    const cost = node.kind === "union" ? this.best(node, value).cost : this.memberCost(node, value);
    return cost === Infinity ? WRONG : cost;
  }

  /** Infinite for a value of another kind altogether. */
  private memberCost(node: SingleNode, value: unknown): number {
    if (node.kind === "list" && Array.isArray(value)) return this.listCost(node, value);
    if (node.kind === "object" && isDictionary(value)) return this.objectCost(node, value);
    if (node.kind === "list" || node.kind === "object") {
      return this.side === "wire" && canReshape(node, value) ? RESHAPED : Infinity;
    }
    if (node.kind === "unknown") return TIE_BREAK * (LIKELIHOOD.length + 1);
    if (this.side === "wire") return wireLeafCost(node, value);
    return isLeafValue(node, value) ? 0 : Infinity;
  }

  private listCost(node: ListNode, list: readonly unknown[]): number {
    let cost = list.length < node.min ? WRONG : 0;
    for (let index = 0; index < list.length; index++) {
      cost += this.cost(itemAt(node, index), list[index]);
    }
    return cost;
  }

  private objectCost(node: ObjectNode, given: Dictionary): number {
    const object = this.respell?.(node, given) ?? given;
    let cost = object === given ? 0 : CONVERTED;
    for (const field of node.fields) {
      cost += this.fieldCost(field, getKey(object, this.side === "wire" ? field.name : field.key));
    }
    const declared = this.side === "wire" ? node.names : node.keys;
    for (const key of Object.keys(object)) {
      if (declared.has(key) || object[key] === undefined) continue;
      const rest = restFor(node, key);
      cost += rest ? this.cost(rest, object[key]) : DROPPED;
    }
    return cost;
  }

  private fieldCost(field: FieldNode, value: unknown): number {
    if (isAbsent(field.node, value)) {
      if (!field.optional && field.options.default === undefined) return WRONG;
      return value === null ? DROPPED : 0;
    }
    const cost = this.cost(field.node, value);
    return cost >= WRONG && field.node.kind === "enum" ? WRONG_TAG : cost;
  }
}

/** Null counts as absent where the type has no null. */
export function isAbsent(node: Node, value: unknown): boolean {
  return value === undefined || (value === null && !isNullable(node));
}

/** The type of an entry under a key that no field has, if the object takes such a key. */
export function restFor(node: ObjectNode, key: string): Node | undefined {
  if (node.rest === undefined || node.keys.has(key) || node.names.has(key)) return undefined;
  return !node.restKeys || convertsToLeaf(node.restKeys, key) ? node.rest : undefined;
}

/** Whether a value of the node's type could have been sent as this JSON, looking no deeper. */
export function isWireForm(node: Node, wire: unknown): boolean {
  return membersOf(node).some((member) => {
    if (member.kind === "list") return Array.isArray(wire);
    if (member.kind === "object") return isDictionary(wire);
    return member.kind === "unknown" || wireLeafCost(member, wire) < CONVERTED;
  });
}

function wireLeafCost(node: LeafNode, wire: unknown): number {
  const value = leafFromWire(node, wire);
  if (value === INVALID) return Infinity;
  const bareInteger = typeof wire === "bigint" && node.kind === "number";
  const exact = bareInteger ? String(value as number) === String(wire) : leafToWire(value) === wire;
  // Anything can be turned into a string, so that is the last conversion to try.
  if (!exact) return node.kind === "string" ? 2 * CONVERTED : CONVERTED;
  return TIE_BREAK * Math.max(0, LIKELIHOOD.indexOf(node.kind));
}

/** JSON text fills a list or an object, and a lone value makes a list of one. */
function canReshape(node: ListNode | ObjectNode, wire: unknown): boolean {
  if (!isPrimitive(wire)) return false;
  if (String(wire).startsWith(node.kind === "list" ? "[" : "{")) return true;
  const item = node.kind === "list" ? itemAt(node, 0) : undefined;
  return item !== undefined && convertsToLeaf(item, wire);
}

function convertsToLeaf(node: Node, wire: unknown): boolean {
  return membersOf(node).some(
    (member) =>
      member.kind !== "list" && member.kind !== "object" && leafFromWire(member, wire) !== INVALID,
  );
}
