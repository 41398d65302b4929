// Picks the member of a union that a value belongs to. Its tag decides, if it has one. Otherwise it is
// the member that keeps the most of it: `{ a: 1, b: 2 }` is a `{ a, b }`, not a `{ a }`.
import { type Candidates, Discriminator } from "./discriminator.js";
import {
  INVALID,
  isLeafValue,
  isPrimitive,
  leafFromWire,
  leafToWire,
  serialize,
} from "./leaves.js";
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
import { beginningOf, type Dictionary, getKey, isDictionary } from "./objects.js";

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

/** A union's members, by the kind of value that they could take. */
interface Rivals {
  readonly forObject: Readonly<Record<Side, Discriminator>>;
  readonly forList: readonly SingleNode[];
  readonly forLeaf: readonly SingleNode[];
  readonly takesNull: boolean;
}

const rivalsByUnion = new WeakMap<UnionNode, Rivals>();

/** A choice that took fewer steps than this for each member is cheaper to make again than to keep. */
const STEPS_WORTH_KEEPING = 32;

/** Serves one value. It remembers its costly choices, so nested unions take linear time. */
export class Chooser {
  private readonly side: Side;
  private readonly respell: Respell | undefined;
  private choices: Map<readonly SingleNode[], Map<unknown, Choice>> | undefined;
  private steps = 0;

  constructor(side: Side, respell?: Respell) {
    this.side = side;
    this.respell = respell;
  }

  /** The nearest member, which may still not fit. Undefined if none is even of the value's kind. */
  choose(node: Node, value: unknown): SingleNode | undefined {
    if (node.kind !== "union") return node;
    const { forObject, forList, forLeaf } = rivalsIn(node);
    if (Array.isArray(value)) return this.nearest(forList, value);
    if (!isDictionary(value)) return this.compare(forLeaf, value).member;

    const all = forObject[this.side].members;
    const { members, tag } = this.candidates(forObject[this.side], value);
    if (tag === "known" || members.length === all.length) return this.nearest(members, value);
    const { member, cost } = this.best(members, value);
    // It fits no member, and a large value is not worth going through once for each.
    return cost < WRONG ? member : this.compare(all, beginningOf(value)).member;
  }

  private candidates(discriminator: Discriminator, object: Dictionary): Candidates {
    const { respell } = this;
    const exact = discriminator.narrow((name) => getKey(object, name));
    if (exact.tag === "known" || !respell) return exact;
    const loose = discriminator.narrow((name, holder) => getKey(respell(holder, object), name));
    // A member whose tag is optional may have another use for the loosely spelled key.
    const isSafe =
      loose.members === exact.members || exact.members.every((one) => loose.members.includes(one));
    return isSafe ? loose : { members: discriminator.members, tag: "known" };
  }

  private nearest(members: readonly SingleNode[], value: object): SingleNode | undefined {
    return members.length <= 1 ? members[0] : this.best(members, value).member;
  }

  private best(members: readonly SingleNode[], value: object): Choice {
    const known = this.choices?.get(members)?.get(value);
    if (known) return known;
    const before = this.steps;
    const choice = this.compare(members, value);
    if (this.steps - before > STEPS_WORTH_KEEPING * members.length) {
      this.choices ??= new Map();
      const kept = this.choices.get(members) ?? new Map<unknown, Choice>();
      this.choices.set(members, kept.set(value, choice));
      // To its container it is now one step, or each level of a deep value would be kept.
      this.steps = before + 1;
    }
    return choice;
  }

  private compare(members: readonly SingleNode[], value: unknown): Choice {
    let best: Choice = { member: undefined, cost: Infinity };
    for (const member of members) {
      const cost = this.memberCost(member, value);
      if (cost < best.cost) best = { member, cost };
      if (cost === 0) break;
    }
    return best;
  }

  private cost(node: Node | undefined, given: unknown): number {
    const value = node?.serialized && this.side === "value" ? serialize(node, given) : given;
    // A long text takes time to convert, as many values do.
    this.steps += typeof value === "string" ? 1 + (value.length >> 6) : 1;
    if (node === undefined) return WRONG;
    const cost = node.kind === "union" ? this.unionCost(node, value) : this.memberCost(node, value);
    return cost === Infinity ? WRONG : cost;
  }

  private unionCost(union: UnionNode, value: unknown): number {
    const { forObject, forList, forLeaf } = rivalsIn(union);
    if (Array.isArray(value)) return this.best(forList, value).cost;
    if (!isDictionary(value)) return this.compare(forLeaf, value).cost;

    const { members, tag } = this.candidates(forObject[this.side], value);
    const { cost } = this.best(members, value);
    if (tag === "known" || members.length === forObject[this.side].members.length) return cost;
    return Math.min(cost, tag === "absent" ? WRONG : WRONG_TAG);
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
      this.steps++;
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

function rivalsIn(union: UnionNode): Rivals {
  let rivals = rivalsByUnion.get(union);
  if (rivals) return rivals;
  const taking = (kind: SingleNode["kind"]): SingleNode[] =>
    union.members.filter((member) => member.kind === kind || member.kind === "unknown");
  const objects = taking("object");
  // JSON text suits all objects alike, so the first stands for them.
  const first = objects.find(({ kind }) => kind === "object");
  rivals = {
    forObject: {
      value: new Discriminator(objects, "key"),
      wire: new Discriminator(objects, "name"),
    },
    forList: taking("list"),
    forLeaf: union.members.filter((member) => member.kind !== "object" || member === first),
    takesNull: isNullable(union),
  };
  rivalsByUnion.set(union, rivals);
  return rivals;
}

/** Null counts as absent where the type has no null. */
export function isAbsent(node: Node, value: unknown): boolean {
  if (value !== null) return value === undefined;
  return !(node.kind === "union" ? rivalsIn(node).takesNull : isNullable(node));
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
