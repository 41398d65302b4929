// Messages as the shapes of their values in a program, so that one sampler serves both protocols.
import {
  messagesIn,
  type ProtoField,
  type ProtoMember,
  type ProtoMessage,
  type Protos,
  typeNamed,
  type TypeUse,
} from "../model/proto.js";
import { rulesOf } from "../model/proto-rules.js";
import {
  arrayOf,
  type Field,
  type NamedType,
  objectOf,
  type Rule,
  type Shape,
  type Types,
  unionOf,
} from "../model/shape.js";
import { SCALARS } from "../runtime/proto/scalars.js";
import { LIST_VALUE, STRUCT, TIMESTAMP, VALUE, WRAPPERS } from "../runtime/proto/well-known.js";

const TEXT: Shape = { kind: "string" };

const DISGUISED = new Map<string, Shape>([
  [TIMESTAMP, { kind: "date" }],
  [STRUCT, objectOf([], { keys: TEXT, shape: TEXT })],
  [LIST_VALUE, arrayOf(TEXT, false)],
  [VALUE, TEXT],
  // Its bytes would have to be a message of the type that it names.
  ["google.protobuf.Any", objectOf([])],
  ...[...WRAPPERS].map(([name, scalar]): [string, Shape] => [name, { kind: SCALARS[scalar].kind }]),
]);

/** By their full names. */
export function shapesOfMessages(protos: Protos): Types {
  const typeOf = (message: ProtoMessage): NamedType => {
    const { fullName, name, description, position, members } = message;
    const shape =
      DISGUISED.get(fullName) ??
      objectOf(members.map((member) => fieldOf(member, message, protos)));
    return { shape, name, description, position };
  };
  return new Map(messagesIn(protos.files).map((message) => [message.fullName, typeOf(message)]));
}

function fieldOf(member: ProtoMember, message: ProtoMessage, protos: Protos): Field {
  const { key, position } = member;
  const notes = {
    ...member.notes,
    rules: [...rangeOf(member), ...rulesOf(member, message, protos)],
  };
  if (member.kind === "field") {
    // A field with no presence is checked even when it is not set.
    const optional = member.label === "optional" || member.notes.rules.length === 0;
    return {
      key,
      position,
      notes,
      shape: shapeOf(member, protos),
      optional: optional && member.label !== "required",
    };
  }
  const cases = member.fields.map((one) =>
    objectOf([
      {
        key: "case",
        shape: { kind: "literal", value: one.key },
        optional: false,
        notes: undefined,
        position,
      },
      { ...fieldOf(one, message, protos), key: "value", optional: false },
    ]),
  );
  return { key, position, notes, shape: unionOf(cases), optional: true };
}

function shapeOf({ type, label, mapKey }: ProtoField, protos: Protos): Shape {
  const item = itemOf(type, protos);
  if (label === "repeated") return arrayOf(item, false);
  if (label !== "map") return item;
  const keys: Shape =
    mapKey === "bool"
      ? { kind: "literal", value: "true" }
      : { kind: mapKey === "string" ? "string" : "number" };
  return objectOf([], { keys, shape: item });
}

function itemOf(type: TypeUse, protos: Protos): Shape {
  if (type.kind === "scalar") return { kind: SCALARS[type.name].kind };
  const named = typeNamed(protos, type.name);
  if (named.kind === "message") return { kind: "ref", id: type.name };
  // The first is mostly the one that means unspecified.
  const values = named.values.filter(
    ({ name }, at) => at > 0 || named.values.length === 1 || !/UNSPECIFIED|UNKNOWN/.test(name),
  );
  return unionOf(values.map(({ number }) => ({ kind: "literal", value: number })));
}

/** An integer's range, as rules. Their place is empty, which tells them from the user's. */
function rangeOf(member: ProtoMember): Rule[] {
  if (member.kind === "oneof") return [];
  const scalar = member.type.kind === "scalar" ? member.type.name : WRAPPERS.get(member.type.name);
  const range = scalar && SCALARS[scalar].range;
  if (!range) return [];
  const position = { ...member.position, end: member.position.start };
  const rule = (name: string, pattern = ""): Rule => ({ name, pattern, message: "", position });
  const each = member.label === "repeated" || member.label === "map" ? [rule("foreach")] : [];
  const whole = typeof range[0] === "number" ? [...each, rule("integer")] : [];
  return [...whole, ...each, rule("between", range.join(","))];
}
