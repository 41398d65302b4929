// How a JSON value travels where there is only text: in a path, a query, a header or a cookie.
import { isWireForm } from "./choose.js";
import { stringifyJson, tryParseJson } from "./json.js";
import type { Node } from "./link.js";

export type Place = "path" | "query" | "header" | "cookie" | "body";

/** A string goes as it is, unless it would be read back as something else. The rest goes as JSON. */
export function toText(node: Node, wire: unknown, place: Place): string {
  return typeof wire === "string" && fromText(node, wire, place) === wire
    ? wire
    : stringifyJson(wire);
}

export function fromText(node: Node, text: string, place: Place): unknown {
  if (node.kind === "string") return text;
  const parsed = tryParseJson(text);
  if (parsed === undefined) return text;
  // Quotes come off only where `toText` would have needed them, so an ETag keeps its own.
  if (typeof parsed === "string") return fromText(node, parsed, place) === parsed ? text : parsed;
  // A query says null with a key alone, which leaves the word free to be a string.
  if (parsed === null && place === "query" && isWireForm(node, text)) return text;
  return isWireForm(node, parsed) ? parsed : text;
}

/** RFC 8187's prefix for percent-encoded text. */
const ESCAPED = "UTF-8''";

/** A header holds printable ASCII, and loses the spaces at its ends. */
export function escapeHeader(text: string): string {
  return escapeIf(/[^ -~]|^ | $/.test(text), text);
}

/** A URL drops an empty segment, and takes `.` and `..` for steps to another route. */
export function escapePathValue(text: string): string {
  return escapeIf(isDotSegment(text), text);
}

export function isDotSegment(text: string): boolean {
  return /^\.{0,2}$/.test(text);
}

export function unescapeText(text: string): string {
  return text.startsWith(ESCAPED) ? decodeIfValid(text.slice(ESCAPED.length)) : text;
}

export function decodeIfValid(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function escapeIf(needed: boolean, text: string): string {
  return needed || text.startsWith(ESCAPED) ? ESCAPED + encodeURIComponent(text) : text;
}
