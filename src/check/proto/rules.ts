// Messages as shapes, so that their rules get the very checks that a definition's do.
import type { Diagnostics } from "../../model/diagnostic.js";
import { ruleArguments } from "../../model/proto-rules.js";
import {
  flatMembers,
  messagesIn,
  type ProtoMember,
  type ProtoMessage,
  type Protos,
  type ProtoType,
  type TypeUse,
} from "../../model/proto.js";
import { arrayOf, type NamedType, objectOf, type Shape } from "../../model/shape.js";
import { didYouMean } from "../../model/suggest.js";
import { walkShapes } from "../../model/walk.js";
import { SCALARS } from "../../runtime/proto/scalars.js";
import { DISGUISES } from "../../runtime/proto/well-known.js";
import { checkRuleReferences, checkRules } from "../rules.js";

export function checkProtoRules(
  protos: Protos,
  customRules: readonly string[],
  diagnostics: Diagnostics,
): void {
  const ruled = messagesIn(protos.files).filter((message) =>
    flatMembers(message).some(({ notes }) => notes.rules.length > 0),
  );
  if (ruled.length === 0) return;
  const types = new Map([...protos.types].map(([id, type]) => [id, namedType(type)]));
  const roots = ruled.map(({ fullName }): Shape => ({ kind: "ref", id: fullName }));
  const visits = walkShapes(roots, types);
  checkRules(visits, types, customRules, diagnostics);
  checkRuleReferences(visits, types, diagnostics);
  for (const message of ruled) checkEnumArguments(message, protos, diagnostics);
}

function checkEnumArguments(message: ProtoMessage, protos: Protos, diagnostics: Diagnostics): void {
  for (const member of flatMembers(message)) {
    for (const rule of member.notes.rules) {
      for (const { text, type, number } of ruleArguments(rule, member, message, protos)) {
        if (!type || number !== undefined || /^-?\d+$/.test(text)) continue;
        const names = type.values.map(({ name }) => name);
        diagnostics.add({
          code: "bad-rule",
          message: `${type.name} has no value ${text}`,
          at: rule.position,
          help: didYouMean(text, names) ?? `use a number, or one of: ${names.join(", ")}`,
        });
      }
    }
  }
}

function namedType(type: ProtoType): NamedType {
  const { name, description, position } = type;
  if (type.kind === "enum") {
    const members = type.values.map(({ number }): Shape => ({ kind: "literal", value: number }));
    return { name, description, position, shape: { kind: "union", members } };
  }
  const fields = flatMembers(type).map((member) => ({
    key: member.key,
    shape: memberShape(member),
    optional: true,
    notes: member.notes,
    position: member.position,
  }));
  return { name, description, position, shape: objectOf(fields) };
}

function memberShape(member: ProtoMember): Shape {
  if (member.kind === "oneof") return objectOf([]);
  const shape = valueShape(member.type);
  if (member.label === "map") return objectOf([], { keys: { kind: "string" }, shape });
  return member.label === "repeated" ? arrayOf(shape, false) : shape;
}

function valueShape(type: TypeUse): Shape {
  if (type.kind === "scalar") return { kind: SCALARS[type.name].kind };
  return DISGUISES.has(type.name) ? { kind: "unknown" } : { kind: "ref", id: type.name };
}
