// JSON that keeps large integers exact and refuses runaway nesting.
import { isDictionary, setKey } from "./objects.js";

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
const BARE_VALUE = /^(?:true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)$/;

/** Like `JSON.parse`, but an integer that a number cannot hold comes back as a bigint. */
export function parseJson(text: string, maxDepth: number = MAX_DEPTH): unknown {
  // Too short to be too deep, and with no long number, it need not be gone through.
  if (text.length <= maxDepth && !/\d{16}/.test(text)) return JSON.parse(text);
  const unsafeIntegers = scan(text, maxDepth);
  const value: unknown = JSON.parse(text);
  return unsafeIntegers.length === 0 ? value : parseWithBigints(text, unsafeIntegers);
}

/** Undefined for text that is not JSON. Throws only for a list or an object that is too deep. */
export function tryParseJson(text: string): unknown {
  // An exception costs far more than a look at the text.
  const trimmed = text.trim();
  const isContainer = trimmed.startsWith("[") || trimmed.startsWith("{");
  if (!isContainer && !trimmed.startsWith('"') && !BARE_VALUE.test(trimmed)) return undefined;
  try {
    return parseJson(text);
  } catch (error) {
    if (error instanceof TooDeepError && isContainer) throw error;
    return undefined;
  }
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

type Span = readonly [start: number, end: number];

function scan(text: string, maxDepth: number): Span[] {
  const unsafeIntegers: Span[] = [];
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
      while (isNumberPart(text.charCodeAt(at + 1))) at++;
      const long = at + 1 - start >= SHORTEST_UNSAFE_INTEGER;
      if (long && isUnsafeInteger(text.slice(start, at + 1))) unsafeIntegers.push([start, at + 1]);
    }
  }
  return unsafeIntegers;
}

function closingQuote(text: string, opening: number): number {
  let at = opening + 1;
  while (at < text.length && text.charCodeAt(at) !== QUOTE) {
    at += text.charCodeAt(at) === BACKSLASH ? 2 : 1;
  }
  return at;
}

/** A digit, a sign, the point, or an exponent's letter. */
function isNumberPart(code: number): boolean {
  if (code >= 0x30 && code <= 0x39) return true;
  return code === 0x2b || code === 0x2d || code === 0x2e || code === 0x45 || code === 0x65;
}

function isUnsafeInteger(token: string): boolean {
  return (
    token.length <= MAX_DIGITS && /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token))
  );
}

/** Passes the integers through `JSON.parse` as strings, behind a mark that no sender can guess. */
function parseWithBigints(text: string, integers: readonly Span[]): unknown {
  const mark = `${Math.random()}${Math.random()}:`;
  let marked = "";
  let copied = 0;
  for (const [start, end] of integers) {
    marked += `${text.slice(copied, start)}"${mark}${text.slice(start, end)}"`;
    copied = end;
  }
  return JSON.parse(marked + text.slice(copied), (_key, item: unknown) =>
    typeof item === "string" && item.startsWith(mark) ? BigInt(item.slice(mark.length)) : item,
  );
}
