// GoFrame's ways of spelling a name that comes from a database.
import { pascalCase, words } from "./names.js";

const joined = (parts: readonly string[], separator: string): string =>
  parts.join(separator).toLowerCase();

const CASES = {
  Camel: (parts) => parts.map(pascalCase).join(""),
  CamelLower: ([first = "", ...others]) => first.toLowerCase() + others.map(pascalCase).join(""),
  Snake: (parts) => joined(parts, "_"),
  SnakeFirstUpper: (parts) => joined(parts, "_"),
  SnakeScreaming: (parts) => joined(parts, "_").toUpperCase(),
  Kebab: (parts) => joined(parts, "-"),
  KebabScreaming: (parts) => joined(parts, "-").toUpperCase(),
  Lower: (parts) => joined(parts, ""),
} satisfies Record<string, (parts: readonly string[]) => string>;

export type NameCase = keyof typeof CASES;

export const NAME_CASES = Object.keys(CASES) as NameCase[];

/** A name with no letter or digit is spelled by its characters' numbers. */
export function inCase(name: string, nameCase: NameCase): string {
  const parts = words(/\p{Ll}/u.test(name) ? name : name.toLowerCase());
  return CASES[nameCase](parts.length > 0 ? parts : words(byNumbers(name, /./gsu)));
}

/** Each character that matches becomes a word, as `u59d3`. */
export function byNumbers(name: string, characters: RegExp): string {
  return name.replace(characters, (one) => `_u${one.codePointAt(0)?.toString(16)}_`);
}
