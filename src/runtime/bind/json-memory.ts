// Estimates the memory that `JSON.parse` would take for a text, without parsing it.
import { closingQuote, isNumberPart, MAX_DEPTH, TooDeepError } from "../wire/json.js";
import {
  BOXED_NUMBER,
  memoryOfList,
  memoryOfText,
  MOST_NAMED_KEYS,
  SLOT,
  TABLE_ENTRY,
} from "./memory.js";

/** No text's estimate is more than this many bytes for each of its characters. */
export const MOST_PER_CHARACTER = 64;

const OBJECT = 24;
/** An empty object is given room for four keys. */
const EMPTY_OBJECT = OBJECT + 4 * SLOT;
/** Objects share a description of their keys. This is for each key that begins a new one. */
const NEW_LAYOUT = 224;
/** Keys that are integers below this are kept in a list, with a slot for each one that is skipped. */
const DENSE_INDEXES = 36;
/** The parser holds the items of an open list a second time, which counts past this many. */
const LONG = 100_000;
/** A text that is no longer is stored once, however often it comes. */
const LONGEST_SHARED = 10;
/** A longer number may not be a small integer. */
const LONGEST_SMALL_INTEGER = 9;

/** A sender who knew it could make new texts pass for ones that have been seen. */
const SEED = (Math.random() * 2 ** 32) | 0;
const recentHashes = new Int32Array(4096);
let scans = 0;

/** A list or an object whose end has not been reached. */
interface Open {
  readonly isObject: boolean;
  commas: number;
  /** A hash of its keys so far. */
  layout: number;
  lastIndex: number;
}

/** `isFirst` is false for a text that is parsed again and again, whose keys V8 knows already. */
export function memoryOfJson(text: string, isFirst = true): number {
  // With a seed of its own, a scan need not clear the hashes of the one before.
  const seed = mix(SEED, isFirst ? ++scans : 0);
  const open: Open[] = [];
  let awaitsKey: Open | undefined;
  let bytes = 0;
  for (let at = 0; at < text.length; at++) {
    const start = at;
    switch (text[at]) {
      case "[":
      case "{": {
        const isObject = text[at] === "{";
        const depth = open.push({ isObject, commas: 0, layout: ~seed, lastIndex: 0 });
        if (depth > MAX_DEPTH) throw new TooDeepError();
        awaitsKey = isObject ? open.at(-1) : undefined;
        bytes += isObject ? OBJECT + SLOT : memoryOfList(1);
        break;
      }
      case "]":
      case "}":
        if (awaitsKey) bytes += EMPTY_OBJECT - OBJECT - SLOT;
        awaitsKey = undefined;
        open.pop();
        break;
      case ",": {
        const inner = open.at(-1);
        awaitsKey = inner?.isObject ? inner : undefined;
        bytes += inner && ++inner.commas > LONG ? 2 * SLOT : SLOT;
        break;
      }
      case '"':
        at = closingQuote(text, at);
        if (awaitsKey) bytes += memoryOfKey(awaitsKey, text, start + 1, at);
        else if (at - start - 1 > LONGEST_SHARED || isNew(hash(seed, text, start + 1, at))) {
          bytes += memoryOfText(at - start - 1);
        }
        awaitsKey = undefined;
        break;
      default: {
        if (!isDigit(text.charCodeAt(at))) break;
        while (isDigit(text.charCodeAt(at + 1))) at++;
        const isSmall =
          at - start < LONGEST_SMALL_INTEGER && !isNumberPart(text.charCodeAt(at + 1));
        while (isNumberPart(text.charCodeAt(at + 1))) at++;
        if (!isSmall) bytes += BOXED_NUMBER;
      }
    }
  }
  return bytes;
}

function memoryOfKey(object: Open, text: string, start: number, end: number): number {
  const isTable = object.commas >= MOST_NAMED_KEYS;
  // An escape, as in "\u0031", may spell a digit too.
  const mayBeIndex = isDigit(text.charCodeAt(start)) || text.startsWith("\\u003", start);
  const index = mayBeIndex ? indexIn(text.slice(start, end)) : undefined;
  if (index !== undefined) {
    const skipped = Math.max(0, index - object.lastIndex);
    object.lastIndex = index;
    if (isTable) return TABLE_ENTRY;
    return 2 * SLOT + SLOT * (index < DENSE_INDEXES ? skipped : DENSE_INDEXES / 2);
  }
  if (isTable) return TABLE_ENTRY + memoryOfText(end - start);
  object.layout = hash(object.layout, text, start, end);
  return isNew(object.layout) ? NEW_LAYOUT + memoryOfText(end - start) : 0;
}

function indexIn(key: string): number | undefined {
  const digits = key.replaceAll("\\u003", "");
  return /^(?:0|[1-9]\d{0,9})$/.test(digits) && Number(digits) < 2 ** 32 - 1
    ? Number(digits)
    : undefined;
}

/** It forgets, so a text with a great variety is counted too high, and never too low. */
function isNew(hashed: number): boolean {
  const place = hashed & (recentHashes.length - 1);
  if (recentHashes[place] === hashed) return false;
  recentHashes[place] = hashed;
  return true;
}

function hash(seed: number, text: string, start: number, end: number): number {
  let hashed = mix(seed, end - start);
  for (let at = start; at < end; at++) hashed = mix(hashed, text.charCodeAt(at));
  return hashed;
}

function mix(hashed: number, code: number): number {
  const product = Math.imul(hashed ^ code, 0x9e3779b1);
  return product ^ (product >>> 15);
}

function isDigit(code: number): boolean {
  return code >= 0x30 && code <= 0x39;
}
