// Whether two messages, or two enums, are the same in protobuf's binary form and in its JSON.
import type { Found } from "../../model/finding.js";
import type { Position } from "../../model/diagnostic.js";
import { groupBy } from "../../model/group.js";
import {
  fieldsIn,
  flatMembers,
  type ProtoEnum,
  type ProtoField,
  type ProtoMember,
  type ProtoMessage,
  type Protos,
  type ProtoType,
  typeNamed,
} from "../../model/proto.js";
import { rulesOf } from "../../model/proto-rules.js";
import type { Rule, Shape } from "../../model/shape.js";
import { SCALARS } from "../../runtime/proto/scalars.js";
import { DISGUISES } from "../../runtime/proto/well-known.js";
import { newRuleFailures, tightenings } from "./rules.js";

type Both<Item> = readonly [before: Item, after: Item];
type Direction = "request" | "response" | undefined;

/** These have a JSON form of their own, which no other message has. */
const SPECIAL = /^google\.protobuf\.(?:Any|Duration|FieldMask)$/;

/** Adds to `compared` each old type that it goes through. */
export function compareTypes(
  types: Both<ProtoType>,
  protos: Both<Protos>,
  direction: Direction,
  compared: Set<ProtoType>,
): Found[] {
  return new Comparison(protos, direction).run(types, compared);
}

class Comparison {
  readonly #protos: Both<Protos>;
  readonly #direction: Direction;
  readonly #found: Found[] = [];
  /** With whether the rules inside each hold, which `nv` undoes. */
  readonly #pairs = new Map<
    string,
    { readonly types: Both<ProtoType>; readonly ruled: Both<boolean> }
  >();

  constructor(protos: Both<Protos>, direction: Direction) {
    this.#protos = protos;
    this.#direction = direction;
  }

  run(root: Both<ProtoType>, compared: Set<ProtoType>): Found[] {
    if (!areAlike(root[0].fullName, root[1].fullName)) {
      this.#add(
        "changed-type",
        `the ${this.#direction} was ${root[0].name}, and is now ${root[1].name}`,
        root[1].position,
      );
    } else this.#queue(root, [true, true]);
    for (const {
      types: [old, now],
      ruled,
    } of this.#pairs.values()) {
      compared.add(old);
      if (old.kind === "message" && now.kind === "message") this.#messages([old, now], ruled);
      else if (old.kind === "enum" && now.kind === "enum") this.#enums(old, now);
      else {
        this.#add(
          "changed-type",
          `${now.name} was ${old.kind === "enum" ? "an enum" : "a message"}`,
          now.position,
        );
      }
      if (old.fullName === now.fullName) this.#reservations(old, now);
    }
    return this.#found;
  }

  #add(id: Found["id"], message: string, at: Position): void {
    this.#found.push({ id, message, at });
  }

  #queue(types: Both<ProtoType>, ruled: Both<boolean>): void {
    const key = String([types[0].fullName, types[1].fullName, ruled]);
    if (!this.#pairs.has(key)) this.#pairs.set(key, { types, ruled });
  }

  #messages(messages: Both<ProtoMessage>, ruled: Both<boolean>): void {
    const [old, now] = messages;
    const heirsOf = finderAmong(fieldsIn(now));
    for (const was of fieldsIn(old)) {
      const { sameNumber: is, namesake } = heirsOf(was);
      const name = `${now.name}.${was.name}`;
      if (namesake && namesake !== is) {
        this.#add(
          "changed-number",
          `${name} was ${was.number}, and is now ${namesake.number}`,
          namesake.position,
        );
      }
      if (
        is &&
        is !== namesake &&
        (namesake ||
          is.type.kind !== was.type.kind ||
          (is.type.kind === "scalar" && is.type.name !== was.type.name))
      ) {
        this.#add("reused-number", `${was.number} was ${name}, and is now ${is.name}`, is.position);
      } else if (is) this.#fields([was, is], messages, ruled);
      else if (!namesake) this.#removed(was, now);
    }
    const earlierOf = finderAmong(fieldsIn(old));
    for (const member of flatMembers(now)) {
      const earlier = member.kind === "field" && earlierOf(member);
      const isOld = earlier
        ? (earlier.namesake ?? earlier.sameNumber)
        : old.members.find(({ kind, name }) => kind === "oneof" && name === member.name);
      if (!isOld) this.#added(member, messages, ruled[1]);
      else if (member.kind === "oneof") this.#rules([isOld, member], messages, ruled);
    }
  }

  #removed(field: ProtoField, now: ProtoMessage): void {
    const name = `${now.name}.${field.name}`;
    if (this.#direction === "response" || field.label === "required") {
      this.#add("removed-field", `${name} is gone`, now.position);
    } else if (!isReserved(now, field)) {
      this.#add(
        "removed-field",
        `${name} is gone, and its number and name are not reserved`,
        now.position,
      );
    } else if (this.#direction) {
      this.#add(
        "ignored-field",
        `${name} is gone, so what a client sends in it is dropped`,
        now.position,
      );
    }
  }

  #added(member: ProtoMember, [old, now]: Both<ProtoMessage>, isRuled: boolean): void {
    const name = `${now.name}.${member.name}`;
    if (member.kind === "field" && member.label === "required") {
      return this.#add("required-field", `${name} is new, and required`, member.position);
    }
    // The rules of a oneof's field hold only while it is the chosen one.
    if (this.#direction !== "request" || !isRuled || !now.members.includes(member)) return;
    const known = flatMembers(old).map(({ key }) => key);
    for (const rule of newRuleFailures(
      rulesOf(member, now, this.#protos[1]),
      unsetValueOf(member),
      known,
    )) {
      this.#add(
        "required-field",
        `${name} is new, and fails ${rule.name} when it is not set`,
        rule.position,
      );
    }
  }

  #fields([was, is]: Both<ProtoField>, messages: Both<ProtoMessage>, ruled: Both<boolean>): void {
    const name = `${messages[1].name}.${is.name}`;
    const changed = (
      id: Found["id"],
      what: string,
      describe: (field: ProtoField, message: ProtoMessage) => string,
    ): void => {
      const [before, after] = [describe(was, messages[0]), describe(is, messages[1])];
      if (before !== after) {
        this.#add(id, `${name} ${what} ${before}, and is now ${after}`, is.position);
      }
    };
    if (was.name !== is.name) changed("changed-name", "was", (field) => field.name);
    else changed("changed-name", "in JSON was", (field) => field.jsonName);
    changed("changed-oneof", "was", (field, { members }) => {
      const oneof = members.find((one) => one.kind === "oneof" && one.fields.includes(field));
      return `in ${oneof?.name ?? "no oneof"}`;
    });
    if (is.label === "required" && was.label !== "required") {
      this.#add("required-field", `${name} is now required`, is.position);
    }
    if (was.label === "required" && is.label !== "required") {
      this.#add("optional-field", `${name} may now be missing`, is.position);
    }
    if (wireFormOf(was) !== wireFormOf(is) || !areAlike(was.type.name, is.type.name)) {
      return this.#add(
        "changed-type",
        `${name} was ${spellType(was)}, and is now ${spellType(is)}`,
        is.position,
      );
    }
    changed("changed-default", "by default was", (field) => field.default?.value ?? "zero");
    this.#rules([was, is], messages, ruled);
    if (was.type.kind === "scalar") return;
    const types = [
      typeNamed(this.#protos[0], was.type.name),
      typeNamed(this.#protos[1], is.type.name),
    ] as const;
    this.#queue(types, [
      ruled[0] && !was.notes.skipsNestedRules,
      ruled[1] && !is.notes.skipsNestedRules,
    ]);
  }

  #rules(members: Both<ProtoMember>, messages: Both<ProtoMessage>, ruled: Both<boolean>): void {
    if (this.#direction !== "request") return;
    const rulesOn = (side: 0 | 1): Rule[] =>
      ruled[side] ? rulesOf(members[side], messages[side], this.#protos[side]) : [];
    const unset = typeof unsetValueOf(members[1]);
    const values: Shape[] = [
      { kind: unset === "number" || unset === "boolean" ? unset : "unknown" },
    ];
    for (const { id, rule, text } of tightenings(rulesOn(0), rulesOn(1), values)) {
      const message = `${messages[1].name}.${members[1].name} must now pass ${text}`;
      this.#add(text === "required" ? "required-field" : id, message, rule.position);
    }

    // With `optional` or without it, what a client leaves unset is another value to the rules.
    if (unset === typeof unsetValueOf(members[0])) return;
    const [before, after] = ([0, 1] as const).map((side) =>
      newRuleFailures(rulesOn(side), unsetValueOf(members[side]), []),
    );
    for (const rule of before?.length === 0 ? (after ?? []) : []) {
      const message = `${messages[1].name}.${members[1].name} now fails ${rule.name} when it is not set`;
      this.#add("required-field", message, rule.position);
    }
  }

  #enums(old: ProtoEnum, now: ProtoEnum): void {
    const heirsOf = finderAmong(now.values);
    for (const was of old.values) {
      const { sameNumber: heir, namesake } = heirsOf(was);
      if (namesake && namesake.number !== was.number) {
        this.#add(
          "changed-number",
          `${now.name}.${was.name} was ${was.number}, and is now ${namesake.number}`,
          namesake.position,
        );
      } else if (!namesake && heir) {
        this.#add("changed-name", `${now.name}.${heir.name} was ${was.name}`, heir.position);
      } else if (!namesake && (this.#direction === "request" || !isReserved(now, was))) {
        const how = isReserved(now, was) ? "" : ", and its number and name are not reserved";
        this.#add("narrowed-enum", `${now.name}.${was.name} is gone${how}`, now.position);
      }
    }
  }

  #reservations({ reserved: before }: ProtoType, now: ProtoType): void {
    const members = now.kind === "enum" ? now.values : fieldsIn(now);
    const covers = (from: number, to: number): boolean => {
      const range = now.reserved.ranges.find(([low, high]) => low <= from && from <= high);
      return range !== undefined && (range[1] >= to || covers(range[1] + 1, to));
    };
    const freed = [
      ...before.ranges
        .filter(([from, to]) => !covers(from, to))
        .map(([from, to]) => ({
          text: from === to ? String(from) : `${from} to ${to}`,
          user: members.find(({ number }) => number >= from && number <= to),
        })),
      ...before.names
        .filter((name) => !now.reserved.names.includes(name))
        .map((name) => ({ text: `"${name}"`, user: members.find((one) => one.name === name) })),
    ];
    for (const { text, user } of freed) {
      const message = user
        ? `${now.name}.${user.name} uses what was reserved: ${text}`
        : `${now.name} no longer reserves ${text}`;
      this.#add("reused-number", message, user?.position ?? now.position);
    }
  }
}

type Numbered = Pick<ProtoField, "name" | "number">;

/** Finds the first of the members that has another's name, and the first that has its number. */
function finderAmong<Member extends Numbered>(
  members: readonly Member[],
): (other: Numbered) => { namesake: Member | undefined; sameNumber: Member | undefined } {
  const byName = groupBy(members, ({ name }) => name);
  const byNumber = groupBy(members, ({ number }) => number);
  return ({ name, number }) => ({
    namesake: byName.get(name)?.[0],
    sameNumber: byNumber.get(number)?.[0],
  });
}

function areAlike(before: string, after: string): boolean {
  return (
    before === after || ![before, after].some((name) => DISGUISES.has(name) || SPECIAL.test(name))
  );
}

function isReserved({ reserved }: ProtoType, { name, number }: Numbered): boolean {
  return (
    reserved.names.includes(name) &&
    reserved.ranges.some(([from, to]) => number >= from && number <= to)
  );
}

/** A signed integer and an unsigned one of its size are written alike. */
function wireFormOf({ type, label, mapKey = "string", delimited }: ProtoField): string {
  const unsigned = (scalar: string): string => scalar.replace(/^u(?=int)|^s(?=fixed)/, "");
  const many = label === "map" ? `map of ${unsigned(mapKey)}` : label === "repeated";
  return String([many, delimited, type.kind === "scalar" ? unsigned(type.name) : type.kind]);
}

function spellType({ type, label, mapKey, delimited }: ProtoField): string {
  if (label === "map") return `map<${mapKey}, ${type.name}>`;
  return `${label === "repeated" ? "repeated " : ""}${delimited ? "group " : ""}${type.name}`;
}

/** As rules see it. */
function unsetValueOf(member: ProtoMember): unknown {
  if (
    member.kind === "oneof" ||
    member.label === "optional" ||
    (member.type.kind === "message" && member.label === "implicit")
  ) {
    return undefined;
  }
  if (member.label === "repeated" || member.label === "map") return [];
  const kind = member.type.kind === "scalar" ? SCALARS[member.type.name].kind : "number";
  return { number: 0, bigint: 0, boolean: false, string: "", bytes: new Uint8Array() }[kind];
}
