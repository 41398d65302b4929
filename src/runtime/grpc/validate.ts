// Runs the rules of a decoded message, with the checks and the messages that HTTP has.
import { Report } from "../bind/report.js";
import type { Context } from "../context.js";
import { type FieldNode, fieldsOf, type MessageNode, type OneofNode } from "../proto/link.js";
import { type Check, compileChecks } from "../rules/compile.js";
import { Subject } from "../rules/subject.js";
import { type FieldNode as RuledField, Linker } from "../wire/link.js";
import type { Dictionary } from "../wire/objects.js";
import type { Schema } from "../wire/table.js";

/** What a rule can be on, or can name: a field, a oneof, or one of a oneof's fields. */
interface Entry {
  readonly member: FieldNode | OneofNode;
  /** The oneof that it is in. */
  readonly oneof: OneofNode | undefined;
  readonly checks: readonly Check[];
}

/** Grows and shrinks as the walk goes in and out. */
type Path = (string | number)[];

export class Validator {
  /** Has only the messages that have a rule, or can hold one that has. */
  readonly #entries = new Map<MessageNode, readonly Entry[]>();

  /** Throws if a custom rule is not registered, so that this shows at start-up. */
  constructor(requests: readonly MessageNode[]) {
    const holders = new Map<MessageNode, MessageNode[]>(requests.map((node) => [node, []]));
    for (const node of holders.keys()) {
      for (const inner of fieldsOf(node).flatMap((field) => checkedInside(field) ?? [])) {
        if (!holders.get(inner)?.push(node)) holders.set(inner, [node]);
      }
    }
    const hasRules = (node: MessageNode): boolean =>
      [...node.members, ...fieldsOf(node)].some(({ options }) => options.v);
    const ruled = new Set([...holders.keys()].filter(hasRules));
    for (const node of ruled) {
      this.#entries.set(node, entriesOf(node));
      for (const holder of holders.get(node) ?? []) ruled.add(holder);
    }
  }

  /** Rejects with the first failure. */
  async check(node: MessageNode, message: unknown, ctx: Context): Promise<void> {
    const report = new Report();
    this.#message(node, message, [], report);
    if (!report.clean) await report.refuseIfFailed(ctx);
  }

  #message(node: MessageNode, message: unknown, path: Path, report: Report): void {
    const entries = this.#entries.get(node);
    if (!entries || message === undefined || report.full) return;
    const data = message as Dictionary;
    const subjects = entries.map((entry) => new Subject(asRulesSee(entry, valueOf(entry, data))));
    for (const entry of entries) {
      if (entry.member.kind === "oneof") continue;
      this.#inside(entry.member, valueOf(entry, data), path, report);
    }
    for (const [index, { member, oneof, checks }] of entries.entries()) {
      const subject = subjects[index];
      // As in GoFrame, the rules of a oneof's field hold only while it is the chosen one.
      if (checks.length === 0 || !subject || (oneof && subject.value === undefined)) continue;
      const label = member.options.label ?? member.key;
      const sibling = (other: number): Subject => subjects[other] ?? subject;
      path.push(member.key);
      report.run(path, checks, { label, subject, data, sibling }, true);
      path.pop();
    }
  }

  #inside(field: FieldNode, value: unknown, path: Path, report: Report): void {
    const node = checkedInside(field);
    if (!node || !this.#entries.has(node) || value === undefined) return;
    const { key, options } = field;
    path.push(key);
    if (options.repeated || options.map) {
      const items = Array.isArray(value) ? value.entries() : Object.entries(value as Dictionary);
      for (const [step, item] of items) {
        path.push(step);
        this.#message(node, item, path, report);
        path.pop();
      }
    } else {
      this.#message(node, value, path, report);
    }
    path.pop();
  }
}

function checkedInside({ type, options }: FieldNode): MessageNode | undefined {
  return type.kind === "message" && !options.nv ? type : undefined;
}

function entriesOf({ members }: MessageNode): Entry[] {
  const places = members.flatMap((member): Omit<Entry, "checks">[] => [
    { member, oneof: undefined },
    ...(member.kind === "oneof"
      ? member.fields.map((one) => ({ member: one, oneof: member }))
      : []),
  ]);
  const ruled = places.map((place) => ({ place, field: asRuledField(place.member) }));
  const siblings = ruled.map(({ field }) => field);
  return ruled.map(({ place, field }) => ({ ...place, checks: compileChecks(field, siblings) }));
}

/** Of a field's type, a rule asks only for an enum's values. */
function asRuledField(member: FieldNode | OneofNode): RuledField {
  const { key, options } = member;
  let schema: Schema = "unknown";
  if (member.kind === "field" && member.type.kind === "enum") {
    schema = { enum: Object.values(member.type.values) };
    if (member.options.repeated || member.options.map) schema = { array: schema };
  }
  const node = new Linker().link(schema);
  return { key, name: key, node, optional: true, options: { v: options.v } };
}

function valueOf({ member, oneof }: Entry, message: Dictionary): unknown {
  if (!oneof) return message[member.key];
  const chosen = message[oneof.key] as Dictionary | undefined;
  return chosen?.case === member.key ? chosen.value : undefined;
}

/** A float that was sent as 0.1 arrives as 0.10000000149, and must still pass `max:0.1`. */
function asRulesSee({ member }: Entry, value: unknown): unknown {
  const name = member.kind === "field" ? member.type.name : "";
  if (name !== "float" && name !== "google.protobuf.FloatValue") return value;
  return Array.isArray(value) ? value.map(shortestFloat) : shortestFloat(value);
}

function shortestFloat(value: unknown): unknown {
  if (typeof value !== "number") return value;
  const spellings = [6, 7, 8, 9].map((digits) => Number(value.toPrecision(digits)));
  return spellings.find((number) => Math.fround(number) === value) ?? value;
}
