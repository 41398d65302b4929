import { tryParseJson } from "../wire/json.js";
import type { Node } from "../wire/link.js";
import { fromText } from "../wire/text.js";
import type { Budget } from "./budget.js";
import { memoryOfJson } from "./json-memory.js";

/** What a `@default` stands for, as if it had been sent. Quotes around a string are not part of it. */
export function defaultValue(node: Node, text: string, budget?: Budget): unknown {
  const quoted = text.startsWith('"') ? tryParseJson(text) : undefined;
  const value = quoted ?? fromText(node, text, "body");
  if (value !== text) budget?.spend(memoryOfJson(text, false));
  return value;
}
