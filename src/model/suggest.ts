import { distance } from "fastest-levenshtein";

/** The candidate that `word` is most likely a slip for, if any is near enough. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  let best: { candidate: string; slips: number } | undefined;
  for (const candidate of candidates) {
    const slips = slipsBetween(word.toLowerCase(), candidate.toLowerCase());
    const allowed = Math.min(2, Math.floor(Math.max(word.length, candidate.length) / 4));
    if (slips <= allowed && slips < (best?.slips ?? Infinity)) best = { candidate, slips };
  }
  return best?.candidate;
}

export function didYouMean(word: string, candidates: Iterable<string>): string | undefined {
  const meant = nearest(word, candidates);
  return meant && `did you mean \`${meant}\`?`;
}

/** Two swapped letters are one slip, though two edits. */
function slipsBetween(a: string, b: string): number {
  const edits = distance(a, b);
  const letters = (word: string): string => word.split("").sort().join("");
  return edits === 2 && letters(a) === letters(b) ? 1 : edits;
}
