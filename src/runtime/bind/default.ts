import { tryParseJson } from "../wire/json.js";
import type { Node } from "../wire/link.js";
import { fromText } from "../wire/text.js";

/** What a `@default` stands for, as if it had been sent. Quotes around a string are not part of it. */
export function defaultValue(node: Node, text: string): unknown {
  const quoted = text.startsWith('"') ? tryParseJson(text) : undefined;
  return quoted ?? fromText(node, text, "body");
}
