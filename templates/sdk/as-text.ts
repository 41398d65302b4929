import type { Node } from "../../src/runtime/wire/link.js";
import { type Place, toText } from "../../src/runtime/wire/text.js";

/** Half of a surrogate pair has no form in UTF-8, and would arrive as another character. */
export function textOf(node: Node, wire: unknown, place: Place, label: string): string {
  const text = toText(node, wire, place);
  if (/\p{Surrogate}/u.test(text)) throw new TypeError(`${label} is not valid Unicode`);
  return text;
}
