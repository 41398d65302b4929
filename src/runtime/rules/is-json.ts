// Tells whether a text is JSON without building its value, which could take 50 times its size.
import { closingQuote } from "../wire/json.js";

const BARE_VALUE = /true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
/** `JSON.parse` is faster, and a text of up to this length can do no harm. */
const SHORT = 65_536;

export function isJson(text: string): boolean {
  return text.length <= SHORT ? parses(text) : isLongJson(text);
}

export function isLongJson(text: string): boolean {
  let at = 0;
  /** Passes over white space, and then over `mark` if that is next. */
  const take = (mark: string): boolean => {
    while (at < text.length && " \t\n\r".includes(text.charAt(at))) at++;
    return text[at] === mark && ++at > 0;
  };
  const takeString = (): boolean => {
    if (!take('"')) return false;
    const start = at - 1;
    at = closingQuote(text, start) + 1;
    return parses(text.slice(start, at));
  };
  const takeBare = (): boolean => {
    BARE_VALUE.lastIndex = at;
    return BARE_VALUE.test(text) && (at = BARE_VALUE.lastIndex) > 0;
  };

  // For each list or object that is open, 1 if it is an object.
  const open = new Uint8Array(text.length + 1);
  for (let depth = 0; ;) {
    if (open[depth] && !(takeString() && take(":"))) return false;
    const isObject = take("{");
    if (isObject || take("[")) {
      if (!take(isObject ? "}" : "]")) {
        open[++depth] = Number(isObject);
        continue;
      }
    } else if (!(text[at] === '"' ? takeString() : takeBare())) {
      return false;
    }
    while (depth > 0 && take(open[depth] ? "}" : "]")) depth--;
    if (!take(",")) return depth === 0 && at === text.length;
    if (depth === 0) return false;
  }
}

function parses(text: string): boolean {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}
