// The tags that gfgen knows, and what each belongs on.

const COMMON = ["description", "deprecated"];

const TAGS_ON = {
  Req: [
    ...COMMON,
    "path",
    "method",
    "summary",
    "tags",
    "security",
    "middleware",
    "mime",
    "operationId",
    "ignore",
  ],
  Res: [...COMMON, "status", "mime", "responseExample", "response", "ignore"],
  field: [...COMMON, "v", "nv", "default", "in", "name", "example"],
} satisfies Record<string, readonly string[]>;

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
  ...Object.values(TAGS_ON).flatMap((names) => names.map((name) => [name, name] as const)),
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
  ["auth", "security"],
]);
