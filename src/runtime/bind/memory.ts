// About how many bytes V8 takes for a value on a 64-bit machine, apart from the values inside it.
import type { LeafNode } from "../wire/link.js";

/** A value's place in a list or an object. */
export const SLOT = 8;
/** A number that is not a small integer. */
export const BOXED_NUMBER = 16;
/** An entry of an object that is kept as a hash table, which is seldom more than half full. */
export const TABLE_ENTRY = 56;

/** An object becomes a hash table when it has more keys than this, if they were computed or else written out. */
export const MOST_COMPUTED_KEYS = 16;
export const MOST_NAMED_KEYS = 127;

export function memoryOfList(length: number): number {
  return 48 + length * SLOT;
}

export function memoryOfText(length: number): number {
  return length <= 1 ? 0 : 24 + length;
}

/** One that begins as `{}`. */
export function memoryOfObject(keys: number, mostKeys: number): number {
  return 56 + (keys > mostKeys ? keys * (TABLE_ENTRY + SLOT) : keys > 4 ? keys * SLOT : 0);
}

/** Of a value that was converted from what was sent, less any part that is as long as that was. */
export function memoryOfKind(kind: LeafNode["kind"]): number {
  switch (kind) {
    case "date":
      return 112;
    case "bytes":
      return 224;
    case "bigint":
    case "string":
    case "template":
      return 24;
    default:
      return kind === "number" ? BOXED_NUMBER : 0;
  }
}
