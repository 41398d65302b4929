// Builds a value of the declared type from what was sent, and checks it.
import { aliasChecksFor, type Role } from "../rules/alias.js";
import type { Check } from "../rules/compile.js";
import type { Scene } from "../rules/run.js";
import { Subject } from "../rules/subject.js";
import { Chooser, isAbsent, restFor } from "../wire/choose.js";
import { isContainerText, MAX_DEPTH, TooDeepError, tryParseJson } from "../wire/json.js";
import { INVALID, isPrimitive } from "../wire/leaves.js";
import { type FieldNode, itemAt, type ListNode, type Node, type ObjectNode } from "../wire/link.js";
import { type Dictionary, getKey, isDictionary, setKey } from "../wire/objects.js";
import type { Budget } from "./budget.js";
import { defaultValue } from "./default.js";
import { memoryOfList, memoryOfObject, MOST_COMPUTED_KEYS, TABLE_ENTRY } from "./memory.js";
import { mismatch, missing, wrongTag } from "./mismatch.js";
import { bindLeaf, copyList, setSentKey } from "./parts.js";
import { Report } from "./report.js";
import { respellFor } from "./respell.js";
import type { Rulebook } from "./rulebook.js";
import { fieldsToBind } from "./sparse-fields.js";

export interface Bound {
  /** Whole only if the report has no failure. */
  readonly value: unknown;
  readonly report: Report;
}

/**
 * `label` is what messages call the whole value. Without a rulebook, only types are checked.
 * The value shares with `wire` the lists and records in which nothing had to change.
 */
export function bind(
  node: Node,
  wire: unknown,
  label: string,
  rulebook?: Rulebook,
  budget?: Budget,
): Bound {
  const binder = new Binder(rulebook, budget);
  return { value: binder.bindOrReport(node, wire, label), report: binder.report };
}

/** One field of the object being bound. */
interface Slot {
  readonly field: FieldNode;
  readonly given: unknown;
  readonly value: unknown;
  /** Whether anything inside the value failed. */
  readonly flawed: boolean;
  subject?: Subject;
}

class Binder {
  readonly report: Report;
  readonly #chooser = new Chooser("wire", (node, sent) => respellFor(node, sent, this.#budget));
  readonly #path: (string | number)[] = [];
  readonly #budget: Budget | undefined;
  #rulebook: Rulebook | undefined;
  #insideText = false;

  constructor(rulebook: Rulebook | undefined, budget: Budget | undefined) {
    this.report = new Report(budget);
    this.#budget = budget;
    this.#rulebook = rulebook;
  }

  bindOrReport(node: Node, wire: unknown, label: string): unknown {
    const value = this.#bindAndCheck(node, wire, label, "item");
    if (value !== INVALID) return value;
    this.report.add(this.#path, [mismatch(node, label, wire)]);
    return wire;
  }

  /** Also runs the rules that the value has from its type's aliases. */
  #bindAndCheck(node: Node, wire: unknown, label: string, role: Role): unknown {
    if (!node.rules || !this.#rulebook) return this.#bind(node, wire, label);
    const failedBefore = this.report.count;
    const value = this.#bind(node, wire, label);
    if (value === INVALID || this.report.full) return value;
    const isNested = Array.isArray(value) || isDictionary(value);
    const member = (isNested && this.#chooser.choose(node, wire)) || node;
    const { checks, scene } = aliasChecksFor(member, new Subject(value, wire), role, label);
    this.report.run(this.#path, checks, scene, this.report.count === failedBefore);
    return value;
  }

  /**
   * Reports what fails inside the value. If the value itself is wrong, that is the caller's to say.
   */
  #bind(declared: Node, wire: unknown, label: string): unknown {
    if (this.#path.length > MAX_DEPTH) throw new TooDeepError();
    if (this.report.full) return wire;
    const node = this.#chooser.choose(declared, wire);
    if (node === undefined) return INVALID;
    if (node.kind !== "list" && node.kind !== "object") return bindLeaf(node, wire, this.#budget);

    if (typeof wire === "string" && !this.#insideText) {
      const value = this.#fromJsonText(declared, wire, label);
      if (value !== INVALID) return value;
    }
    if (node.kind === "list") {
      if (Array.isArray(wire)) return this.#list(node, wire, label);
      if (!isPrimitive(wire)) return INVALID;
      this.#budget?.spend(memoryOfList(1));
      return this.#list(node, [wire], label);
    }
    if (!isDictionary(wire)) return INVALID;
    const sent = respellFor(node, wire, this.#budget);
    const stray = declared.kind === "union" ? wrongTag(declared, node, sent) : undefined;
    if (stray) this.report.add([...this.#path, stray[0]], [stray[1]]);
    return stray ? sent : this.#object(node, sent, label);
  }

  /**
   * Text inside that text is not parsed again, or a request could be made to cost its size squared.
   */
  #fromJsonText(node: Node, text: string, label: string): unknown {
    if (!isContainerText(text)) return INVALID;
    const parsed = this.#budget ? this.#budget.tryParseJson(text) : tryParseJson(text);
    if (parsed === undefined) return INVALID;
    this.#insideText = true;
    const value = this.#bind(node, parsed, label);
    this.#insideText = false;
    return value;
  }

  #list(node: ListNode, wire: unknown[], label: string): unknown {
    if (wire.length < node.min || (!node.rest && wire.length > node.items.length)) return INVALID;
    let list = wire;
    for (let index = 0; index < wire.length && !this.report.full; index++) {
      const item = itemAt(node, index);
      const value = item && this.#inside(index, item, wire[index], label);
      if (value === wire[index]) continue;
      if (list === wire) list = copyList(wire, this.#budget);
      list[index] = value;
    }
    return list;
  }

  /** Converts every field before it checks any, since a rule may look at a later field. */
  #object(node: ObjectNode, wire: Dictionary, label: string): Dictionary {
    if (node.rest && node.fields.length === 0) return this.#entries(node, wire, label, wire);
    const fields = this.#rulebook ? fieldsToBind(node, wire, this.#rulebook) : node.fields;
    const slots = fields.map((field) => this.#slot(field, getKey(wire, field.name)));
    const object: Dictionary = {};
    let keys = 0;
    for (const { field, value } of slots) {
      if (value === undefined || value === INVALID) continue;
      setKey(object, field.key, value);
      keys++;
    }
    this.#budget?.spend(memoryOfObject(keys, MOST_COMPUTED_KEYS));
    if (node.rest) this.#entries(node, wire, label, object);
    for (const slot of slots) {
      this.#path.push(slot.field.name);
      this.#check(slot, node, slots, object);
      this.#path.pop();
    }
    return object;
  }

  /** Adds the entries of an index signature. If `into` is `wire` itself, the first change makes a copy. */
  #entries(node: ObjectNode, wire: Dictionary, label: string, into: Dictionary): Dictionary {
    let object = into;
    const add = (key: string, value: unknown): void => {
      this.#budget?.spend(TABLE_ENTRY);
      setSentKey(object, key, value);
    };
    const keys = Object.keys(wire);
    for (const [at, key] of keys.entries()) {
      if (this.report.full) break;
      const rest = restFor(node, key);
      const isKept = rest !== undefined && !isAbsent(rest, wire[key]);
      if (isKept && node.restKeys?.rules) this.#inside(key, node.restKeys, key, label);
      const value = isKept ? this.#inside(key, rest, wire[key], label) : undefined;
      if (object === wire && !(isKept && value === wire[key])) {
        this.#budget?.spend(memoryOfObject(0, MOST_COMPUTED_KEYS));
        object = {};
        for (const earlier of keys.slice(0, at)) add(earlier, wire[earlier]);
      }
      if (object !== wire && isKept) add(key, value);
    }
    return object;
  }

  #inside(step: string | number, node: Node, wire: unknown, label: string): unknown {
    this.#path.push(step);
    const value = this.bindOrReport(node, wire, label);
    this.#path.pop();
    return value;
  }

  #slot(field: FieldNode, sent: unknown): Slot {
    const { node, options } = field;
    let given = isAbsent(node, sent) ? undefined : sent;
    if (given === undefined && options.default !== undefined) {
      given = defaultValue(node, options.default, this.#budget);
    }
    if (given === undefined) return { field, given, value: undefined, flawed: false };

    const rulebook = this.#rulebook;
    const failedBefore = this.report.count;
    if (options.nv) this.#rulebook = undefined;
    this.#path.push(field.name);
    const value = this.#bindAndCheck(node, given, labelOf(field), "field");
    this.#path.pop();
    this.#rulebook = rulebook;
    return { field, given, value, flawed: this.report.count > failedBefore };
  }

  /** A field's own rules speak first, so that a missing or mistyped value gets their message. */
  #check(slot: Slot, node: ObjectNode, slots: readonly Slot[], data: Dictionary): void {
    if (this.report.full) return;
    const { field, given, value } = slot;
    const absent = given === undefined && !field.optional;
    const broken = absent || value === INVALID;
    const checks = this.#rulebook?.checksOf(field);
    const failedBefore = this.report.count;

    if (checks) {
      const sibling = siblingsFor(checks, node, slots);
      const scene: Scene = { label: labelOf(field), subject: subjectOf(slot), data, sibling };
      // A custom rule is promised a value of the declared type.
      this.report.run(this.#path, checks, scene, !broken && !slot.flawed);
    }
    if (broken && this.report.count === failedBefore) {
      const label = labelOf(field);
      this.report.add(this.#path, [absent ? missing(label) : mismatch(field.node, label, given)]);
    }
  }
}

/** Keeps only the fields that the checks name, since a check that waits holds on to them. */
function siblingsFor(
  checks: readonly Check[],
  { fields }: ObjectNode,
  slots: readonly Slot[],
): Scene["sibling"] {
  const named = new Map<number, Slot | undefined>();
  for (const { others } of checks) {
    for (const index of others) {
      const slot = slots.find(({ field }) => field === fields[index]);
      named.set(index, slot);
    }
  }
  return siblingIn(named);
}

/** Apart from `siblingsFor`, whose closures would keep all of the slots alive. */
function siblingIn(named: ReadonlyMap<number, Slot | undefined>): Scene["sibling"] {
  return (index) => {
    const slot = named.get(index);
    return slot ? subjectOf(slot) : new Subject(undefined);
  };
}

function labelOf(field: FieldNode): string {
  return field.options.label ?? field.name;
}

function subjectOf(slot: Slot): Subject {
  return (slot.subject ??= new Subject(
    slot.value === INVALID ? slot.given : slot.value,
    slot.given,
  ));
}
