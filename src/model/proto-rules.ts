// A rule may give an enum's value by its name, and the runtime compares numbers.
import { findByName } from "../runtime/names.js";
import { isRuleName, RULES } from "../runtime/rules/catalogue.js";
import { argumentsOf } from "../runtime/rules/spec.js";
import {
  flatMembers,
  type ProtoEnum,
  type ProtoMember,
  type ProtoMessage,
  type Protos,
  typeNamed,
} from "./proto.js";
import type { Rule } from "./shape.js";

export interface RuleArgument {
  readonly text: string;
  /** The enum that it is compared with a value of. */
  readonly type: ProtoEnum | undefined;
  /** The value that it names in that enum. */
  readonly number: number | undefined;
}

export function ruleArguments(
  rule: Rule,
  member: ProtoMember,
  message: ProtoMessage,
  protos: Protos,
): RuleArgument[] {
  const takes = isRuleName(rule.name) ? RULES[rule.name].takes : "none";
  const args = argumentsOf(rule);
  const comparedWith = (index: number): ProtoMember | undefined => {
    if (takes === "values") return member;
    if (takes !== "pairs" || index % 2 === 0) return undefined;
    return findByName(flatMembers(message), args[index - 1] ?? "", ({ key }) => [key]);
  };
  return args.map((text, index) => {
    const field = comparedWith(index);
    const named =
      field?.kind === "field" && field.type.kind === "enum"
        ? typeNamed(protos, field.type.name)
        : undefined;
    const type = named?.kind === "enum" ? named : undefined;
    return { text, type, number: type?.values.find(({ name }) => name === text)?.number };
  });
}

/** A member's rules as they are run. */
export function rulesOf(member: ProtoMember, message: ProtoMessage, protos: Protos): Rule[] {
  return member.notes.rules.map((rule) => {
    const args = ruleArguments(rule, member, message, protos);
    if (args.every(({ number }) => number === undefined)) return rule;
    return { ...rule, pattern: args.map(({ text, number }) => number ?? text).join(",") };
  });
}
