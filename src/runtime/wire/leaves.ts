// Values with nothing inside them: which type each has, and how it crosses the wire.
import { MAX_DIGITS, plainJson } from "./json.js";
import { type LeafNode, membersOf, type Node, type TemplateNode } from "./link.js";
import { isBlob } from "./objects.js";
import type { Hole } from "./table.js";
import { readTime } from "./time.js";

/** The result of a conversion that is not possible. */
export const INVALID: unique symbol = Symbol("invalid");

const DECIMAL = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const INTEGER = /^[+-]?\d+$/;
const BYTES_PER_CALL = 0x2000;

/** Whether a program's value has the node's type. */
export function isLeafValue(node: LeafNode, value: unknown): boolean {
  switch (node.kind) {
    case "unknown":
      return true;
    case "null":
      return value === null;
    case "date":
      return value instanceof Date;
    case "bytes":
      return value instanceof Uint8Array;
    case "file":
    case "blob":
      return isBlob(value);
    case "enum":
      return node.values.has(value);
    case "template":
      return typeof value === "string" && fitsTemplate(node, value);
    default:
      return typeof value === node.kind;
  }
}

/** For a node that is `serialized`: what the value's `toJSON` gives, unless it travels as it is. */
export function serialize(node: Node, value: unknown): unknown {
  const object = value as { toJSON?: unknown } | null | undefined;
  if (typeof object?.toJSON !== "function") return value;
  const isOwnLeaf = membersOf(node).some(
    (member) => !member.serialized && isLeaf(member) && isLeafValue(member, value),
  );
  return isOwnLeaf ? value : (object as { toJSON(): unknown }).toJSON();
}

export function isLeaf(node: Node): node is LeafNode {
  return node.kind !== "list" && node.kind !== "object" && node.kind !== "union";
}

/** The JSON form of a value that is not a list or an object. */
export function leafToWire(value: unknown): unknown {
  if (typeof value === "number") return Number.isFinite(value) ? value : INVALID;
  if (typeof value === "bigint") return String(value);
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? INVALID : value.toISOString();
  if (value instanceof Uint8Array) return toBase64(value);
  return value ?? null;
}

/** Converts what arrived to the node's type, where that invents and loses nothing. */
export function leafFromWire(node: LeafNode, wire: unknown): unknown {
  if (wire === Infinity || wire === -Infinity) return INVALID;
  if (node.kind === "unknown") return plainJson(wire);
  if (wire === null && node.kind === "undefined") return undefined;
  if (wire === null && node.kind === "null") return null;
  if (node.kind === "file" || node.kind === "blob") return isBlob(wire) ? wire : INVALID;
  if (!isPrimitive(wire)) return INVALID;

  switch (node.kind) {
    case "string":
      return String(wire);
    case "number":
      return toNumber(wire);
    case "boolean":
      return typeof wire === "boolean" ? wire : toBoolean(String(wire));
    case "bigint":
      return toBigint(wire);
    case "date":
      return readTime(String(wire)) ?? INVALID;
    case "bytes":
      return typeof wire === "string" ? fromBase64(wire) : INVALID;
    case "enum":
      return node.values.has(wire) ? wire : (node.byText.get(String(wire)) ?? INVALID);
    case "template":
      return fitsTemplate(node, String(wire)) ? String(wire) : INVALID;
    default:
      return INVALID;
  }
}

type Primitive = string | number | boolean | bigint;

export function isPrimitive(value: unknown): value is Primitive {
  const type = typeof value;
  return type === "string" || type === "number" || type === "boolean" || type === "bigint";
}

/** NaN for anything but a finite number in decimal notation. */
export function parseDecimal(text: string): number {
  const number = DECIMAL.test(text) ? Number(text) : NaN;
  return Number.isFinite(number) ? number : NaN;
}

export function isIntegerText(text: string): boolean {
  return text.length <= MAX_DIGITS && INTEGER.test(text);
}

function toNumber(wire: Primitive): number | typeof INVALID {
  const number = typeof wire === "number" ? wire : parseDecimal(String(wire));
  return Number.isNaN(number) ? INVALID : number;
}

function toBoolean(text: string): boolean | typeof INVALID {
  if (/^(?:1|t|true|on|yes)$/i.test(text)) return true;
  return /^(?:0|f|false|off|no)$/i.test(text) ? false : INVALID;
}

function toBigint(wire: Primitive): bigint | typeof INVALID {
  if (typeof wire === "number" && !Number.isSafeInteger(wire)) return INVALID;
  return isIntegerText(String(wire)) ? BigInt(wire) : INVALID;
}

function toBase64(bytes: Uint8Array): string {
  let binary = "";
  for (let at = 0; at < bytes.length; at += BYTES_PER_CALL) {
    binary += String.fromCharCode(...bytes.subarray(at, at + BYTES_PER_CALL));
  }
  return btoa(binary);
}

/** Takes the standard and the URL-safe alphabet, padded or not. */
function fromBase64(text: string): Uint8Array | typeof INVALID {
  if (/[^\w+/=-]/.test(text)) return INVALID;
  try {
    // `replace` takes many times the memory where there are millions of matches.
    const binary = atob(text.split("-").join("+").split("_").join("/"));
    const bytes = new Uint8Array(binary.length);
    for (let at = 0; at < binary.length; at++) bytes[at] = binary.charCodeAt(at);
    return bytes;
  } catch {
    return INVALID;
  }
}

/** As in TypeScript, a hole ends where the text after it first appears. */
function fitsTemplate({ texts, holes }: TemplateNode, value: string): boolean {
  const head = texts[0] ?? "";
  const tail = texts[holes.length] ?? "";
  if (!value.startsWith(head) || !value.slice(head.length).endsWith(tail)) return false;

  let rest = value.slice(head.length, value.length - tail.length);
  return holes.every((hole, index) => {
    if (index === holes.length - 1) return fitsHole(hole, rest);
    const after = texts[index + 1] ?? "";
    const end = after === "" ? 1 : rest.indexOf(after);
    const filling = rest.slice(0, end);
    rest = rest.slice(end + after.length);
    return end >= 0 && fitsHole(hole, filling);
  });
}

function fitsHole(hole: Hole, text: string): boolean {
  if (hole === "string") return true;
  return hole === "bigint" ? /^-?(?:0|[1-9]\d*)$/.test(text) : !Number.isNaN(parseDecimal(text));
}
