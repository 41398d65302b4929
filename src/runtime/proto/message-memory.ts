// Estimates the memory that decoding a message would take, without decoding it. protobufjs makes
// one value of each, and then gfgen makes another.
import protobuf from "protobufjs/light.js";
import {
  MOST_COMPUTED_KEYS,
  memoryOfKind,
  memoryOfObject,
  SLOT,
  TABLE_ENTRY,
} from "../bind/memory.js";
import { type FieldNode, fieldsOf, type MessageNode } from "./link.js";
import { type Scalar, SCALARS } from "./scalars.js";
import { TIMESTAMP } from "./well-known.js";

const LENGTH_PREFIXED = 2;
const START_GROUP = 3;
const END_GROUP = 4;

const EMPTY = memoryOfObject(0, 0);
/** An item's place in two lists, one of which was copied as it grew. */
const ITEM = 3.5 * SLOT;
/** protobufjs's `Long`, or its view of some bytes. */
const NATIVE_LEAF = 48;
/** Given a map's key of 1000, V8 makes room for every integer below it, in both copies. */
const SKIPPED_KEY = 3 * SLOT;
const WIDEST_GAP = 1024;
const HIGHEST_DENSE_KEY = 5000;

interface Layout {
  readonly fields: ReadonlyMap<number, FieldNode>;
  /** With nothing set. */
  readonly memory: number;
}

const layouts = new WeakMap<MessageNode, Layout>();
const mostPerByte = new WeakMap<MessageNode, number>();

/** False for bytes that are malformed before they reach the limit, which the decoder will refuse. */
export function takesMoreThan(limit: number, node: MessageNode, bytes: Uint8Array): boolean {
  if (bytes.length * mostPerByteOf(node) <= limit) return false;
  const scan = new Scan(bytes);
  try {
    scan.message(node, bytes.length, 0);
  } catch {
    // What was counted until then still holds.
  }
  return scan.memory > limit;
}

class Scan {
  memory = 0;
  readonly #reader: protobuf.Reader;

  constructor(bytes: Uint8Array) {
    this.#reader = protobuf.Reader.create(bytes);
  }

  message(node: MessageNode, end: number, depth: number): void {
    if (depth > protobuf.Reader.recursionLimit) throw new RangeError("too deep");
    const reader = this.#reader;
    const { fields, memory } = layoutOf(node);
    let highestKeys: Map<FieldNode, number> | undefined;
    this.memory += memory;
    while (reader.pos < end) {
      const tag = reader.uint32();
      if ((tag & 7) === END_GROUP) return;
      const field = fields.get(tag >>> 3);
      if (field?.options.map && (tag & 7) === LENGTH_PREFIXED) {
        const key = this.#entry(field, field.options.map, end, depth);
        const skipped = key - ((highestKeys ??= new Map()).get(field) ?? 0);
        if (!(skipped > 0 && skipped < WIDEST_GAP && key < HIGHEST_DENSE_KEY)) continue;
        this.memory += skipped * SKIPPED_KEY;
        highestKeys.set(field, key);
      } else {
        this.#value(field, tag, end, depth);
      }
    }
  }

  /** Gives the key as a number, or NaN. */
  #entry(field: FieldNode, keys: Scalar, outerEnd: number, depth: number): number {
    const reader = this.#reader;
    const end = Math.min(reader.uint32() + reader.pos, outerEnd);
    const keyTag = (1 << 3) | protobuf.types.basic[keys];
    let key = NaN;
    // An entry with no value has an empty one.
    this.memory += 2 * TABLE_ENTRY + memoryOfValue(field);
    while (reader.pos < end) {
      const tag = reader.uint32();
      const isMessage = tag >>> 3 === 2 && field.type.kind === "message";
      if (tag === keyTag) key = Number(reader[keys]());
      else this.#value(isMessage ? field : undefined, tag, end, depth);
    }
    return key;
  }

  #value(field: FieldNode | undefined, tag: number, end: number, depth: number): void {
    const reader = this.#reader;
    const wireType = tag & 7;
    if (field?.options.repeated) this.memory += ITEM;
    if (field?.type.kind === "message" && wireType === LENGTH_PREFIXED) {
      return this.message(field.type, Math.min(reader.uint32() + reader.pos, end), depth + 1);
    }
    if (field?.type.kind === "message" && field.options.delimited && wireType === START_GROUP) {
      return this.message(field.type, end, depth + 1);
    }
    const start = reader.pos;
    reader.skipType(wireType, depth, tag >>> 3);
    if (!field?.options.repeated || field.type.kind === "message") return;
    const count = wireType === LENGTH_PREFIXED ? itemsIn(field, reader.buf, start, reader.pos) : 1;
    this.memory += count * (ITEM + memoryOfValue(field)) - ITEM;
  }
}

/** How many items a length and its bytes hold. Numbers are packed, and a text is one item. */
function itemsIn({ type }: FieldNode, bytes: Uint8Array, start: number, end: number): number {
  const wireType = type.kind === "scalar" ? protobuf.types.basic[type.name] : 0;
  if (wireType === LENGTH_PREFIXED) return 1;
  if (wireType !== 0) return (end - start) / (wireType === 1 ? 8 : 4);
  // Each number ends with a byte below 128, and so does the length.
  let count = -1;
  for (let at = start; at < end; at++) if ((bytes[at] ?? 0) < 0x80) count++;
  return count;
}

function memoryOfValue({ type }: FieldNode): number {
  if (type.kind === "message") return layoutOf(type).memory;
  const kind = type.kind === "scalar" ? SCALARS[type.name].kind : "enum";
  return kind === "bigint" || kind === "bytes" ? NATIVE_LEAF + memoryOfKind(kind) : 0;
}

function layoutOf(node: MessageNode): Layout {
  const known = layouts.get(node);
  if (known) return known;
  let memory = node.name === TIMESTAMP ? EMPTY + memoryOfKind("date") : EMPTY;
  let keys = 0;
  for (const member of node.members) {
    if (member.kind === "oneof") continue;
    const { repeated, map, optional, default: fallback } = member.options;
    if (repeated ?? map) memory += 2 * EMPTY;
    else if (member.type.kind === "message" || (optional && fallback === undefined)) continue;
    else memory += memoryOfValue(member);
    keys++;
  }
  const fields = new Map(fieldsOf(node).map((field) => [field.number, field]));
  const layout = { fields, memory: memory + memoryOfObject(keys, MOST_COMPUTED_KEYS) };
  layouts.set(node, layout);
  return layout;
}

/** By which most messages are known to be within the limit from their size alone. */
function mostPerByteOf(root: MessageNode): number {
  let most = mostPerByte.get(root);
  if (most !== undefined) return most;
  most = ITEM + NATIVE_LEAF + memoryOfKind("bytes");
  const nodes = new Set([root]);
  for (const node of nodes) {
    most = Math.max(most, layoutOf(node).memory);
    for (const { type, options } of fieldsOf(node)) {
      // The shortest entry with such a key has five bytes.
      if (options.map) most = Math.max(most, (WIDEST_GAP * SKIPPED_KEY) / 5);
      if (type.kind === "message") nodes.add(type);
    }
  }
  mostPerByte.set(root, most);
  return most;
}
