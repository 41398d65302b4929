import { beginningOf } from "../wire/objects.js";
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
  // Each part of a value takes at least one character.
  const text = textOf(beginningOf(value, LONGEST_QUOTE + 1));
  if (text.length <= LONGEST_QUOTE) return text;
  return `${text.slice(0, LONGEST_QUOTE).replace(/\p{Surrogate}$/u, "")}...`;
}
