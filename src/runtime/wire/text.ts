// How a JSON value travels where there is only text: in a path, a query, a header or a cookie.
import { isWireForm } from "./choose.js";
import { stringifyJson, tryParseJson } from "./json.js";
import { hasKind, membersOf, type Node } from "./link.js";

export type Place = (typeof PLACES)[number];

export const PLACES = ["path", "query", "header", "cookie", "body"] as const;

/**
 * A string goes as it is, unless it would be read back as something else. The rest goes as JSON.
 */
export function toText(node: Node, wire: unknown, place: Place): string {
  // GoFrame drops a list of integers that are in quotes.
  if (Array.isArray(wire) && isListOfBigints(node, wire)) return `[${wire.join(",")}]`;
  return typeof wire === "string" && fromText(node, wire, place) === wire
    ? wire
    : stringifyJson(wire);
}

function isListOfBigints(node: Node, wire: readonly unknown[]): boolean {
  const lists = membersOf(node).filter(({ kind }) => kind !== "null" && kind !== "undefined");
  return (
    lists.every(
      (one) => one.kind === "list" && one.items.length === 0 && one.rest?.kind === "bigint",
    ) && wire.every((item) => /^(?:0|-?[1-9]\d*)$/.test(String(item)))
  );
}

/** As `tryParseJson`. A server gives one that counts the memory. */
export interface JsonReader {
  tryParseJson(text: string): unknown;
}

export function fromText(
  node: Node,
  text: string,
  place: Place,
  reader: JsonReader = { tryParseJson },
): unknown {
  if (node.kind === "string") return text;
  const meant = otherMeaning(node, text, place, reader);
  if (typeof meant !== "string") return meant === undefined ? text : meant;
  // Quotes come off only where `toText` could have needed them, so an ETag keeps its own.
  return otherMeaning(node, meant, place, reader) === undefined ? text : meant;
}

/** What the text is as JSON, if that is a string or a value of the node's type. */
function otherMeaning(node: Node, text: string, place: Place, reader: JsonReader): unknown {
  let parsed: unknown;
  try {
    parsed = reader.tryParseJson(text);
  } catch (tooMuch) {
    if (!hasKind(node, "string")) throw tooMuch;
  }
  if (parsed === undefined || typeof parsed === "string") return parsed;
  // A query says null with a key alone, which leaves the word free to be a string.
  if (parsed === null && place === "query" && isWireForm(node, text)) return undefined;
  return isWireForm(node, parsed) ? parsed : undefined;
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
