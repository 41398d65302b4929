// The tags that gfgen knows.
import { nearest } from "../model/suggest.js";

/** The tags that keep a route from being open. */
export const GUARDS: readonly string[] = ["security", "middleware"];

const COMMON = ["description", "deprecated"];

const LONG_FORMS = [
  ...COMMON,
  ..."path method summary tags security middleware mime operationId ignore".split(" "),
  ..."status responseExample response".split(" "),
  ..."v nv default in name example".split(" "),
];

const SHORT_FORMS: Readonly<Record<string, string>> = {
  valid: "v",
  d: "default",
  p: "name",
  dc: "description",
  des: "description",
  eg: "example",
  sm: "summary",
  sum: "summary",
  resEg: "responseExample",
};

export const KNOWN_TAGS: ReadonlyMap<string, string> = new Map([
  ...LONG_FORMS.map((name) => [name, name] as const),
  ...Object.entries(SHORT_FORMS),
]);

/**
 * Their values may go on over several lines. After any other, the next line is description again.
 */
export const PROSE_TAGS: ReadonlySet<string> = new Set([
  ...COMMON,
  "summary",
  "example",
  "response",
]);

/** Other tools' tags: never a slip for one of ours, and the end of a value wherever they stand. */
export const FOREIGN_TAGS: ReadonlySet<string> = new Set(
  (
    "alpha author beta defaultValue desc examples experimental format inheritDoc internal link " +
    "maximum minimum note param pattern private public readonly remarks returns see since " +
    "template throws title todo type typeParam"
  ).split(" "),
);

export function longName(tag: string): string | undefined {
  return KNOWN_TAGS.get(tag) ?? (/^x-./i.test(tag) ? tag : undefined);
}

/** Words that mean one of our tags, but are too far from it to pass for a slip. */
export const SYNONYMS: ReadonlyMap<string, string> = new Map([
  ...["validate", "validation", "rule", "rules"].map((word) => [word, "v"] as const),
  ["route", "path"],
]);

/** Other frameworks' words for a guard. Unlike a slip, each may mean something else, as "author". */
export const GUARD_SYNONYM = /^(?:auth(?:ori[sz]e|enticated?)?|(?:use)?guards?|secured?)$/i;

/** The guard's tag that a word is, or is taken for. */
export function guardMeantBy(word: string): string | undefined {
  if (KNOWN_TAGS.has(word)) return GUARDS.includes(word) ? word : undefined;
  if (/^securities$/i.test(word) || GUARD_SYNONYM.test(word)) return "security";
  // These are words of their own, though they are as near as a slip.
  if (/^(?:severity|securely)$/i.test(word)) return undefined;
  return word.length > 20 ? undefined : nearest(word, GUARDS);
}
