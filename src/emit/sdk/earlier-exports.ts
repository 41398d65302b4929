// The types that an SDK's module exported when it was last written.

export interface EarlierExport {
  readonly name: string;
  /** From its `originComment`. A type has one while another has its name, or it goes by another. */
  readonly origin: string | undefined;
  readonly code: string;
}

const COMMENT = "// Declared as ";
const LINE = /^\/\/ Declared as (.*)$|^export (?:interface|type|const) ([\p{ID_Continue}$]+)/gmu;

export function originComment(origin: string): string {
  return COMMENT + origin;
}

/** The names in the definitions of the types that have an origin. Most files have none. */
export function namesWithOriginIn(text: string): Set<string> {
  const origins = text.split(COMMENT).slice(1);
  return new Set(origins.map((rest) => /([^.\s]*)\s/.exec(rest)?.[1] ?? ""));
}

/** An enum's constant and its type count as one. */
export function exportsIn(text: string): EarlierExport[] {
  const exports = new Map<string, EarlierExport>();
  const lines = [...text.matchAll(LINE)];
  for (const [at, { 2: name, index }] of lines.entries()) {
    if (name === undefined) continue;
    const { origin = lines[at - 1]?.[1], code = "" } = exports.get(name) ?? {};
    exports.set(name, { name, origin, code: code + text.slice(index, lines[at + 1]?.index) });
  }
  return [...exports.values()];
}

/** From 0 to 1: the share of their words that two declarations have in common, their names apart. */
export function likeness(a: string, b: string): number {
  const [ours, theirs] = [wordsOf(a), wordsOf(b)];
  const common = [...ours].filter((word) => theirs.has(word)).length;
  return (common + 1) / (ours.size + theirs.size - common + 1);
}

/** Each word, and each with the one before it, so that a field's type counts. */
function wordsOf(code: string): Set<string> {
  const body = code.replace(/^\s*(?:\/?\*.*|export \w+ \S+)/gm, "");
  const words = body.match(/[\p{ID_Continue}$]+/gu) ?? [];
  return new Set(words.flatMap((word, at) => [word, `${words[at - 1]} ${word}`]));
}
