// Query and form syntax: `a=1&a=2`, `a[]=1`, `a[k]=v` and `a[][k]=v`.
import type { Budget } from "../bind/budget.js";
import { setSentKey } from "../bind/parts.js";
import { ApiError, Code } from "../errors.js";
import { quote } from "../rules/message.js";
import { splitOnce } from "../rules/spec.js";
import { MAX_DEPTH, TooDeepError } from "../wire/json.js";
import { type Dictionary, getKey, isDictionary } from "../wire/objects.js";

/** More than a URL can hold, so only a form meets it. */
export const MAX_PAIRS = 10_000;

/** The most memory that one step of a key can take: a list or an object, of a layout of its own. */
const STEP = 256;

export type Entry = readonly [key: string, value: string | File | null];

/**
 * Gives text, null for a key with no `=`, and lists and objects of those.
 * `isPlainKey` tells a name that merely has brackets in it from a nested one.
 */
export function parseQuery(
  query: string,
  isPlainKey: (key: string) => boolean,
  budget: Budget,
): Dictionary {
  const pairs = query.split("&", MAX_PAIRS + 1);
  if (pairs.length > MAX_PAIRS) throw tooManyKeys();
  const entries = pairs.filter(Boolean).map((pair): Entry => {
    const [key, value] = splitOnce(pair, "=");
    return [decode(key), pair.includes("=") ? decode(value) : null];
  });
  return nest(entries, isPlainKey, budget);
}

export function tooManyKeys(): ApiError {
  return malformed(`there are more than ${MAX_PAIRS} keys; send JSON`);
}

export function nest(
  entries: readonly Entry[],
  isPlainKey: (key: string) => boolean,
  budget: Budget,
): Dictionary {
  const root: Dictionary = {};
  for (const [key, value] of entries) {
    const steps = isPlainKey(key) ? [key] : splitKey(key);
    if (steps.length > MAX_DEPTH) throw new TooDeepError();
    budget.spend((steps.length - 1) * STEP);
    if (!insert(root, steps, 0, value)) {
      throw malformed(`"${quote(key)}" does not fit an earlier key of that name`);
    }
  }
  return root;
}

function decode(text: string): string {
  try {
    // `replaceAll` takes 30 bytes for each match, and a form can have millions.
    return decodeURIComponent(text.includes("+") ? text.split("+").join(" ") : text);
  } catch {
    throw malformed(`"${quote(text)}" is not percent-encoded UTF-8`);
  }
}

function malformed(cause: string): ApiError {
  return new ApiError(Code.InvalidParameter, `Parse Query failed: ${cause}`);
}

function splitKey(key: string): string[] {
  const open = key.indexOf("[");
  if (open <= 0 || !key.endsWith("]")) return [key];
  return [key.slice(0, open), ...key.slice(open + 1, -1).split("][", MAX_DEPTH)];
}

/** False if the steps run into a value of another form. An empty step adds to a list. */
function insert(
  object: Dictionary,
  steps: readonly string[],
  at: number,
  value: Entry[1],
): boolean {
  const [key = "", next, afterNext] = steps.slice(at, at + 3);
  const present = getKey(object, key);
  if (next !== undefined && next !== "") {
    const child = present ?? {};
    setSentKey(object, key, child);
    return isDictionary(child) && insert(child, steps, at + 1, value);
  }

  if (isDictionary(present)) return false;
  if (next === undefined && present === undefined) {
    setSentKey(object, key, value);
    return true;
  }
  const list: unknown[] = Array.isArray(present) ? present : present === undefined ? [] : [present];
  setSentKey(object, key, list);
  if (afterNext === undefined) return list.push(value) > 0;

  // In `a[][k]=v`, a key that the last item already has begins the next item.
  const last = list.at(-1);
  const item = isDictionary(last) && getKey(last, afterNext) === undefined ? last : {};
  if (item !== last) list.push(item);
  return insert(item, steps, at + 2, value);
}
