import { type Dictionary, isDictionary } from "../wire/objects.js";
import { textOf } from "./subject.js";

/** A message quotes the caller's value, and must not grow with it. */
const LONGEST_QUOTE = 256;

export type Placeholders = Readonly<Record<string, string>>;

/** Fills in one pass, so that braces inside a value stay text. */
export function fillMessage(template: string, placeholders: Placeholders): string {
  const fill = (whole: string, name: string): string =>
    Object.hasOwn(placeholders, name) ? (placeholders[name] ?? "") : whole;
  if (!template.includes("{")) return template;
  return template.replace(/\{(\w+)\}/g, fill).replace(/[\t\n\f\r ]{2,}/g, " ");
}

export function quote(value: unknown): string {
  const text = textOf(beginningOf(value, { left: LONGEST_QUOTE }));
  if (text.length <= LONGEST_QUOTE) return text;
  return `${text.slice(0, LONGEST_QUOTE).replace(/\p{Surrogate}$/u, "")}...`;
}

/** A copy with enough of the value to fill a quote: each part takes at least one character. */
function beginningOf(value: unknown, budget: { left: number }): unknown {
  budget.left--;
  if (typeof value === "string") return value.slice(0, LONGEST_QUOTE + 1);
  if (!Array.isArray(value) && !isDictionary(value)) return value;

  const entries: [string, unknown][] = [];
  for (const key of Array.isArray(value) ? value.keys() : Object.keys(value)) {
    if (budget.left < 0) break;
    entries.push([String(key), beginningOf((value as Dictionary)[key], budget)]);
  }
  return Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
}
