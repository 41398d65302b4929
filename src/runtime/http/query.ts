// Query and form syntax: `a=1&a=2`, `a[]=1`, `a[k]=v` and `a[][k]=v`.
import { ApiError, Code } from "../errors.js";
import { quote } from "../rules/message.js";
import { splitOnce } from "../rules/spec.js";
import { MAX_DEPTH, TooDeepError } from "../wire/json.js";
import { type Dictionary, getKey, isDictionary, setKey } from "../wire/objects.js";

/** More than a URL can hold, so only a form meets it. */
export const MAX_PAIRS = 10_000;

export type Entry = readonly [key: string, value: string | File | null];

/**
 * Gives text, null for a key with no `=`, and lists and objects of those.
 * `isPlainKey` tells a name that merely has brackets in it from a nested one.
 */
export function parseQuery(query: string, isPlainKey: (key: string) => boolean): Dictionary {
  const pairs = query.split("&", MAX_PAIRS + 1);
  if (pairs.length > MAX_PAIRS) throw tooManyKeys();
  const entries = pairs.filter(Boolean).map((pair): Entry => {
    const [key, value] = splitOnce(pair, "=");
    return [decode(key), pair.includes("=") ? decode(value) : null];
  });
  return nest(entries, isPlainKey);
}

export function tooManyKeys(): ApiError {
  return malformed(`there are more than ${MAX_PAIRS} keys; send JSON`);
}

export function nest(entries: readonly Entry[], isPlainKey: (key: string) => boolean): Dictionary {
  const root: Dictionary = {};
  for (const [key, value] of entries) {
    const steps = isPlainKey(key) ? [key] : splitKey(key);
    if (steps.length > MAX_DEPTH) throw new TooDeepError();
    if (!insert(root, steps, value)) {
      throw malformed(`"${quote(key)}" does not fit an earlier key of that name`);
    }
  }
  return root;
}

function decode(text: string): string {
  try {
    return decodeURIComponent(text.replaceAll("+", " "));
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
  return [key.slice(0, open), ...key.slice(open + 1, -1).split("][")];
}

/** False if the steps run into a value of another form. An empty step adds to a list. */
function insert(object: Dictionary, steps: readonly string[], value: Entry[1]): boolean {
  const [key = "", next, ...further] = steps;
  const present = getKey(object, key);
  if (next !== undefined && next !== "") {
    const child = present ?? {};
    setKey(object, key, child);
    return isDictionary(child) && insert(child, [next, ...further], value);
  }

  if (isDictionary(present)) return false;
  if (next === undefined && present === undefined) {
    setKey(object, key, value);
    return true;
  }
  const list: unknown[] = Array.isArray(present) ? present : present === undefined ? [] : [present];
  setKey(object, key, list);
  if (further.length === 0) return list.push(value) > 0;

  // In `a[][k]=v`, a key that the last item already has begins the next item.
  const last = list.at(-1);
  const item = isDictionary(last) && getKey(last, further[0] ?? "") === undefined ? last : {};
  if (item !== last) list.push(item);
  return insert(item, further, value);
}
