// Builds a value of the declared type from what was sent, and checks it.
import type { Scene } from "../rules/run.js";
import { Subject } from "../rules/subject.js";
import { Chooser, isAbsent, restFor } from "../wire/choose.js";
import { MAX_DEPTH, TooDeepError, tryParseJson } from "../wire/json.js";
import { INVALID, isPrimitive, leafFromWire } from "../wire/leaves.js";
import { type FieldNode, itemAt, type ListNode, type Node, type ObjectNode } from "../wire/link.js";
import { type Dictionary, getKey, isDictionary, setKey } from "../wire/objects.js";
import { defaultValue } from "./default.js";
import { mismatch, missing, wrongTag } from "./mismatch.js";
import { Report } from "./report.js";
import { respellFor } from "./respell.js";
import type { Rulebook } from "./rulebook.js";

export interface Bound {
  /** Whole only if the report has no failure. */
  readonly value: unknown;
  readonly report: Report;
}

/** `label` is what messages call the whole value. Without a rulebook, only types are checked. */
export function bind(node: Node, wire: unknown, label: string, rulebook?: Rulebook): Bound {
  const binder = new Binder(rulebook);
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
  readonly report = new Report();
  readonly #chooser = new Chooser("wire", respellFor);
  readonly #path: (string | number)[] = [];
  #rulebook: Rulebook | undefined;
  #insideText = false;

  constructor(rulebook: Rulebook | undefined) {
    this.#rulebook = rulebook;
  }

  bindOrReport(node: Node, wire: unknown, label: string): unknown {
    const value = this.#bind(node, wire, label);
    if (value !== INVALID) return value;
    this.report.add(this.#path, [mismatch(node, label, wire)]);
    return wire;
  }

  /**
   * Reports what fails inside the value. If the value itself is wrong, that is the caller's to say.
   */
  #bind(declared: Node, wire: unknown, label: string): unknown {
    if (this.#path.length > MAX_DEPTH) throw new TooDeepError();
    const node = this.#chooser.choose(declared, wire);
    if (node === undefined) return INVALID;
    if (node.kind !== "list" && node.kind !== "object") return leafFromWire(node, wire);

    if (typeof wire === "string" && !this.#insideText) {
      const value = this.#fromJsonText(declared, wire, label);
      if (value !== INVALID) return value;
    }
    if (node.kind === "list") {
      if (Array.isArray(wire)) return this.#list(node, wire, label);
      return isPrimitive(wire) ? this.#list(node, [wire], label) : INVALID;
    }
    if (!isDictionary(wire)) return INVALID;
    const sent = respellFor(node, wire);
    const stray = declared.kind === "union" ? wrongTag(declared, node, sent) : undefined;
    if (stray) this.report.add([...this.#path, stray[0]], [stray[1]]);
    return stray ? sent : this.#object(node, sent, label);
  }

  /**
   * Text inside that text is not parsed again, or a request could be made to cost its size squared.
   */
  #fromJsonText(node: Node, text: string, label: string): unknown {
    const parsed = /^\s*[[{]/.test(text) ? tryParseJson(text) : undefined;
    if (parsed === undefined) return INVALID;
    this.#insideText = true;
    const value = this.#bind(node, parsed, label);
    this.#insideText = false;
    return value;
  }

  #list(node: ListNode, wire: readonly unknown[], label: string): unknown {
    if (wire.length < node.min || (!node.rest && wire.length > node.items.length)) return INVALID;
    const list: unknown[] = [];
    for (let index = 0; index < wire.length && !this.report.full; index++) {
      const item = itemAt(node, index);
      if (item) list.push(this.#inside(index, item, wire[index], label));
    }
    return list;
  }

  /** Converts every field before it checks any, since a rule may look at a later field. */
  #object(node: ObjectNode, wire: Dictionary, label: string): Dictionary {
    const slots = node.fields.map((field) => this.#slot(field, getKey(wire, field.name)));
    const object: Dictionary = {};
    for (const { field, value } of slots) {
      if (value !== undefined && value !== INVALID) setKey(object, field.key, value);
    }
    for (const key of node.rest ? Object.keys(wire) : []) {
      const rest = restFor(node, key);
      if (!rest || isAbsent(rest, wire[key]) || this.report.full) continue;
      setKey(object, key, this.#inside(key, rest, wire[key], label));
    }
    for (const slot of slots) {
      this.#path.push(slot.field.name);
      this.#check(slot, slots, object);
      this.#path.pop();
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
      given = defaultValue(node, options.default);
    }
    if (given === undefined) return { field, given, value: undefined, flawed: false };

    const rulebook = this.#rulebook;
    const failedBefore = this.report.count;
    if (options.nv) this.#rulebook = undefined;
    this.#path.push(field.name);
    const value = this.#bind(node, given, labelOf(field));
    this.#path.pop();
    this.#rulebook = rulebook;
    return { field, given, value, flawed: this.report.count > failedBefore };
  }

  /** A field's own rules speak first, so that a missing or mistyped value gets their message. */
  #check(slot: Slot, slots: readonly Slot[], data: Dictionary): void {
    if (this.report.full) return;
    const { field, given, value } = slot;
    const absent = given === undefined && !field.optional;
    const broken = absent || value === INVALID;
    const checks = this.#rulebook?.checksOf(field);
    const failedBefore = this.report.count;

    if (checks) {
      const sibling = (index: number): Subject => subjectOf(slots[index] ?? slot);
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

function labelOf(field: FieldNode): string {
  return field.options.label ?? field.name;
}

function subjectOf(slot: Slot): Subject {
  return (slot.subject ??= new Subject(
    slot.value === INVALID ? slot.given : slot.value,
    slot.given,
  ));
}
