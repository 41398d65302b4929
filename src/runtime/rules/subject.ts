import { stringifyJson } from "../wire/json.js";
import { isIntegerText, isPrimitive, leafToWire, parseDecimal } from "../wire/leaves.js";
import { isBlob, isDictionary } from "../wire/objects.js";
import { readTime } from "../wire/time.js";

/**
 * A value as rules see it. Each view is worked out once, so comparing every item of a list with
 * another field stays linear.
 */
export class Subject {
  /** Of the declared type, or as it arrived if it did not convert. */
  readonly value: unknown;
  /** As it arrived, for messages. */
  readonly given: unknown;
  #text: string | undefined;
  #folded: string | undefined;
  #number: number | bigint | undefined;
  #time: number | undefined;
  #empty: boolean | undefined;

  constructor(value: unknown, given: unknown = value) {
    this.value = value;
    this.given = given;
  }

  get text(): string {
    return (this.#text ??= textOf(this.value));
  }

  get folded(): string {
    return (this.#folded ??= this.text.toLowerCase());
  }

  /** NaN, which fails every comparison, for a value that is no number. */
  get number(): number | bigint {
    const { value } = this;
    if (typeof value === "number" || typeof value === "bigint") return value;
    return (this.#number ??= exactNumber(this.text));
  }

  /** Milliseconds. As in GoFrame, what is absent or no time comes before every time. */
  get time(): number {
    const { value } = this;
    if (value instanceof Date) return value.getTime();
    return (this.#time ??= readTime(this.text)?.getTime() ?? -Infinity);
  }

  /** The items of a list, the entries of a record, the number of bytes, or else code points. */
  get length(): number {
    const { value } = this;
    if (Array.isArray(value) || value instanceof Uint8Array) return value.length;
    if (isBlob(value)) return value.size;
    return isDictionary(value) ? Object.keys(value).length : countCodePoints(this.text);
  }

  /** Only the `required` rules and custom ones run on such a value. */
  get blank(): boolean {
    return this.value === undefined || this.value === null || this.value === "";
  }

  /** What `required` refuses. 0 and false are values. */
  get empty(): boolean {
    return (this.#empty ??= this.blank || (typeof this.value === "object" && this.length === 0));
  }

  /** For `foreach`, one at a time, since a list may have millions. A lone value counts as a list of one. */
  *items(): Generator<Subject> {
    const { value, given } = this;
    if (Array.isArray(value)) {
      for (let at = 0; at < value.length; at++) {
        yield new Subject(value[at], Array.isArray(given) ? given[at] : value[at]);
      }
    } else if (isDictionary(value)) {
      for (const item of Object.values(value)) yield new Subject(item);
    } else if (!this.blank) {
      yield this;
    }
  }
}

/** Lists and objects read as JSON, as in GoFrame, and a file as its name. */
export function textOf(value: unknown): string {
  if (value === undefined || value === null) return "";
  if (isPrimitive(value)) return String(value);
  if (isBlob(value)) return (value as File).name;
  const isLeaf = value instanceof Date || value instanceof Uint8Array;
  return isLeaf ? String(leafToWire(value)) : stringifyJson(value);
}

/** A bigint where a number would round. */
export function exactNumber(text: string): number | bigint {
  const number = parseDecimal(text);
  return Number.isSafeInteger(number) || !isIntegerText(text) ? number : BigInt(text);
}

function countCodePoints(text: string): number {
  let count = 0;
  for (let at = 0; at < text.length; at += (text.codePointAt(at) ?? 0) > 0xffff ? 2 : 1) count++;
  return count;
}
