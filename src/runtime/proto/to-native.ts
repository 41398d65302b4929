// From a program's message to protobufjs's. protobufjs would wrap a number round or write a zero
// for a value that does not fit, so each is checked here.
import protobuf from "protobufjs/light.js";
import { type Dictionary, getKey, isDictionary, spellPath } from "../wire/objects.js";
import type { FieldNode, MessageNode, OneofNode, TypeNode } from "./link.js";
import { isInRange, isUnsigned, type Scalar, SCALARS } from "./scalars.js";
import { VALUE } from "./well-known.js";

const { LongBits, recursionLimit } = protobuf.util;

/** Throws a TypeError that names the first field that is not of its type. */
export function toNative(node: MessageNode, value: unknown): Dictionary {
  return new Converter(node).message(node, value);
}

class Converter {
  readonly #path: (string | number)[];
  #depth = 0;

  constructor({ name }: MessageNode) {
    this.#path = [name.slice(name.lastIndexOf(".") + 1)];
  }

  message(node: MessageNode, value: unknown): Dictionary {
    const message = node.disguise ? node.disguise.toMessage(value) : value;
    if (!isDictionary(message)) {
      throw this.#error(`is not ${node.disguise?.expected ?? "an object"}`);
    }
    if (++this.#depth > recursionLimit) {
      throw new TypeError(`${this.#path[0]} holds itself, or is nested too deep`);
    }
    const native: Dictionary = {};
    for (const member of node.members) {
      // A disguised message's own fields mean nothing to the program.
      if (!node.disguise) this.#path.push(member.key);
      const given = getKey(message, member.key);
      if (member.kind === "oneof") this.#oneof(member, given, native);
      else if (!isUnset(member, given)) native[member.slot] = this.#field(member, given);
      else if (member.options.required) throw this.#error("is required, and is missing");
      if (!node.disguise) this.#path.pop();
    }
    this.#depth--;
    return native;
  }

  #oneof({ fields }: OneofNode, given: unknown, native: Dictionary): void {
    if (given === undefined || given === null) return;
    const chosen = isDictionary(given) && "case" in given ? given : undefined;
    if (chosen && chosen.case === undefined) return;
    const field = fields.find(({ key }) => key === chosen?.case);
    if (!field) {
      const cases = fields.map(({ key }) => key).join(", ");
      throw this.#error(`is not { case, value } with one of the cases ${cases}`);
    }
    native[field.slot] = this.#one(field.type, chosen?.value);
  }

  #field({ type, options }: FieldNode, value: unknown): unknown {
    if (options.map) return this.#map(options.map, type, value);
    if (!options.repeated) return this.#one(type, value);
    if (!Array.isArray(value)) throw this.#error("is not an array");
    return Array.from(value, (item, index) => this.#inside(index, type, item));
  }

  #map(keys: Scalar, type: TypeNode, map: unknown): Dictionary {
    if (!isDictionary(map) || Symbol.iterator in map) throw this.#error("is not a plain object");
    const native = Object.create(null) as Dictionary;
    for (const [key, value] of Object.entries(map)) {
      if (value === undefined) continue;
      if (!isKeyOf(keys, key)) throw this.#error(`has the key "${key}", which is no ${keys}`);
      native[key.toWellFormed()] = this.#inside(key, type, value);
    }
    return native;
  }

  #inside(step: string | number, type: TypeNode, value: unknown): unknown {
    this.#path.push(step);
    const native = this.#one(type, value);
    this.#path.pop();
    return native;
  }

  #one(type: TypeNode, value: unknown): unknown {
    if (type.kind === "message") return this.message(type, value);
    const native = scalarToNative(type.kind === "enum" ? "int32" : type.name, value);
    const isForeign = type.kind === "enum" && type.closed && !isListed(type.values, value);
    if (native === undefined || isForeign) throw this.#error(`is not a valid ${type.name}`);
    return native;
  }

  #error(problem: string): TypeError {
    return new TypeError(`${spellPath(this.#path)} ${problem}`);
  }
}

/** `null` is a value only to a field that holds any JSON. */
function isUnset({ type, options }: FieldNode, value: unknown): boolean {
  if (value !== null) return value === undefined;
  return type.name !== VALUE || Boolean(options.repeated ?? options.map);
}

function isListed(values: object, value: unknown): boolean {
  return Object.values(values).includes(value);
}

function isKeyOf(scalar: Scalar, key: string): boolean {
  if (scalar === "string") return true;
  if (scalar === "bool") return key === "true" || key === "false";
  return /^(?:0|-?[1-9]\d*)$/.test(key) && isInRange(scalar, BigInt(key));
}

/** Undefined for a value that is not of the type. */
function scalarToNative(scalar: Scalar, value: unknown): unknown {
  const { kind, range } = SCALARS[scalar];
  if (kind === "bytes") return value instanceof Uint8Array ? value : undefined;
  if (kind === "string") return typeof value === "string" ? value.toWellFormed() : undefined;
  if (!range) return typeof value === kind ? value : undefined;

  const isInteger = typeof value === "bigint" || Number.isSafeInteger(value);
  if (!isInteger || !isInRange(scalar, value as number | bigint)) return undefined;
  if (kind === "number") return Number(value);
  const bits = BigInt.asUintN(64, BigInt(value as number | bigint));
  return new LongBits(Number(bits & 0xffffffffn), Number(bits >> 32n)).toLong(isUnsigned(scalar));
}
