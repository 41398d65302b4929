// From a message that protobufjs decoded to a program's, with every field as its type declares.
import protobuf from "protobufjs/light.js";
import { type Dictionary, setKey } from "../wire/objects.js";
import type { FieldNode, MessageNode, OneofNode, TypeNode } from "./link.js";
import { isUnsigned, type Scalar, scalarFromText, SCALARS } from "./scalars.js";

export function fromNative(node: MessageNode, native: Dictionary): unknown {
  const message: Dictionary = {};
  for (const member of node.members) {
    const value = member.kind === "oneof" ? oneofOf(member, native) : fieldOf(member, native);
    // An unset `constructor` must read as unset, and not as the one that every object has.
    if (value !== undefined || member.key in message) message[member.key] = value;
  }
  return node.disguise ? node.disguise.toValue(message) : message;
}

function oneofOf({ fields }: OneofNode, native: Dictionary): unknown {
  const field = fields.find(({ slot }) => Object.hasOwn(native, slot));
  return field && { case: field.key, value: valueOf(field.type, native[field.slot]) };
}

function fieldOf({ slot, type, options }: FieldNode, native: Dictionary): unknown {
  const value = native[slot];
  if (options.repeated) return (value as unknown[]).map((item) => valueOf(type, item));
  if (options.map) return mapOf(options.map, type, value as Dictionary);
  if (Object.hasOwn(native, slot)) return valueOf(type, value);

  if (type.kind === "message" || (options.optional && options.default === undefined)) {
    return undefined;
  }
  if (type.kind === "scalar") return scalarFromText(type.name, options.default);
  return options.default === undefined ? 0 : type.values[options.default];
}

function mapOf(keys: Scalar, type: TypeNode, native: Dictionary): Dictionary {
  const map: Dictionary = {};
  for (const [key, value] of Object.entries(native)) {
    // protobufjs keeps a 64-bit key as its eight bytes.
    const isHash = SCALARS[keys].kind === "bigint" && key.length === 8;
    const text = isHash ? String(bigintOf(keys, protobuf.util.longFromHash(key))) : key;
    setKey(map, text, valueOf(type, value));
  }
  return map;
}

function valueOf(type: TypeNode, native: unknown): unknown {
  if (type.kind === "message") return fromNative(type, native as Dictionary);
  if (type.kind === "enum") return native;
  const { kind } = SCALARS[type.name];
  if (kind === "bigint") return bigintOf(type.name, native);
  // A copy, or a few bytes would share, and keep alive, the buffer of the whole message.
  return kind === "bytes" ? new Uint8Array(native as Uint8Array) : native;
}

function bigintOf(scalar: Scalar, native: unknown): bigint {
  const { low, high } = native as protobuf.Long;
  return (BigInt(isUnsigned(scalar) ? high >>> 0 : high) << 32n) | BigInt(low >>> 0);
}
