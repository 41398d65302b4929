// JSON that keeps large integers exact and refuses runaway nesting.
import { type Dictionary, isDictionary, setKey } from "./objects.js";

export const MAX_DEPTH = 100;

/** Turning digits into a bigint takes more than linear time, so their number is bounded. */
export const MAX_DIGITS = 1000;

export class TooDeepError extends Error {
  constructor() {
    super(`The value is nested more than ${MAX_DEPTH} levels deep`);
  }
}

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const OPEN_LIST = 0x5b;
const CLOSE_LIST = 0x5d;
const OPEN_OBJECT = 0x7b;
const CLOSE_OBJECT = 0x7d;
const SHORTEST_UNSAFE_INTEGER = 16;
const LONGEST_TO_PARSE_TWICE = 1024 * 1024;
const BARE_VALUE = /^(?:true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)$/;

/** Like `JSON.parse`, but an integer that a number cannot hold comes back as a bigint. */
export function parseJson(text: string, maxDepth: number = MAX_DEPTH): unknown {
  // Too short to be too deep, and with no long number, it need not be gone through.
  if (text.length <= maxDepth && !/\d{16}/.test(text)) return JSON.parse(text);
  const unsafeIntegers = scan(text, maxDepth);
  return unsafeIntegers.length === 0 ? JSON.parse(text) : parseWithBigints(text, unsafeIntegers);
}

/** Undefined for text that is not JSON. Throws only for a list or an object that is too deep. */
export function tryParseJson(text: string): unknown {
  // An exception costs far more than a look at the text.
  const trimmed = text.trim();
  const isContainer = isContainerText(trimmed);
  if (!isContainer && !trimmed.startsWith('"') && !BARE_VALUE.test(trimmed)) return undefined;
  try {
    return parseJson(text);
  } catch (error) {
    if (error instanceof TooDeepError && isContainer) throw error;
    return undefined;
  }
}

/** Whether it begins as a list or an object does. */
export function isContainerText(text: string): boolean {
  return /^\s*[[{]/.test(text);
}

/** Like `JSON.stringify`, but a bigint becomes a string. */
export function stringifyJson(value: unknown): string {
  try {
    return JSON.stringify(value);
  } catch {
    // A replacer is several times slower, and only values typed `unknown` can need one.
    return JSON.stringify(value, (_key, item: unknown) =>
      typeof item === "bigint" ? String(item) : item,
    );
  }
}

/** A copy of a parsed value as `JSON.parse` would have given it. */
export function plainJson(value: unknown): unknown {
  if (typeof value === "bigint") return Number(value);
  if (Array.isArray(value)) return value.map(plainJson);
  if (!isDictionary(value)) return value;
  const copy = {};
  for (const key of Object.keys(value)) setKey(copy, key, plainJson(value[key]));
  return copy;
}

/** Replaces, in place, each part of a parsed value that has nothing inside it. */
export function replaceLeaves(value: unknown, replace: (leaf: unknown) => unknown): unknown {
  if (!Array.isArray(value) && !isDictionary(value)) return replace(value);
  const parts = value as Dictionary;
  for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
    const replaced = replaceLeaves(parts[key], replace);
    if (replaced !== parts[key]) parts[key] = replaced;
  }
  return value;
}

/** Gives where each integer that a number cannot hold begins. */
function scan(text: string, maxDepth: number): number[] {
  const unsafeIntegers: number[] = [];
  let depth = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) {
      at = closingQuote(text, at);
    } else if (code === OPEN_LIST || code === OPEN_OBJECT) {
      if (++depth > maxDepth) throw new TooDeepError();
    } else if (code === CLOSE_LIST || code === CLOSE_OBJECT) {
      depth--;
    } else if (isNumberPart(code)) {
      const start = at;
      at = endOfNumber(text, at) - 1;
      const long = at + 1 - start >= SHORTEST_UNSAFE_INTEGER;
      if (long && isUnsafeInteger(text.slice(start, at + 1))) unsafeIntegers.push(start);
    }
  }
  return unsafeIntegers;
}

export function closingQuote(text: string, opening: number): number {
  let at = opening + 1;
  while (at < text.length && text.charCodeAt(at) !== QUOTE) {
    at += text.charCodeAt(at) === BACKSLASH ? 2 : 1;
  }
  return at;
}

function endOfNumber(text: string, start: number): number {
  let end = start;
  while (isNumberPart(text.charCodeAt(end))) end++;
  return end;
}

/** A digit, a sign, the point, or an exponent's letter. */
export function isNumberPart(code: number): boolean {
  if (code >= 0x30 && code <= 0x39) return true;
  return code === 0x2b || code === 0x2d || code === 0x2e || code === 0x45 || code === 0x65;
}

function isUnsafeInteger(token: string): boolean {
  return (
    token.length <= MAX_DIGITS && /^-?[1-9]\d*$/.test(token) && !Number.isSafeInteger(Number(token))
  );
}

/** Passes the integers through `JSON.parse` as strings, behind a mark that no sender can guess. */
function parseWithBigints(text: string, starts: readonly number[]): unknown {
  const mark = `${Math.random().toString(36).slice(2)}:`;
  const pieces: string[] = [];
  let copied = 0;
  for (const start of starts) {
    const end = endOfNumber(text, start);
    pieces.push([text.slice(copied, start), '"', mark, text.slice(start, end), '"'].join(""));
    copied = end;
  }
  pieces.push(text.slice(copied));
  const marked = pieces.splice(0).join("");
  try {
    // In the place of a key, a string is JSON and a number is not.
    if (!new RegExp(`"${mark}-?\\d+"\\s*:`).test(marked)) {
      return replaceLeaves(JSON.parse(marked), (leaf) =>
        typeof leaf === "string" && leaf.startsWith(mark) ? BigInt(leaf.slice(mark.length)) : leaf,
      );
    }
  } catch {
    // This error would quote the mark, and have the wrong position.
  }
  if (text.length > LONGEST_TO_PARSE_TWICE) throw new SyntaxError("The text is not valid JSON");
  return JSON.parse(text);
}
