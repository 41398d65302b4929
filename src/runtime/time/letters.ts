// gtime's format strings: a letter stands for a part of the time, and `\` keeps the next as text.

export const WEEKDAYS: readonly string[] =
  "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");

/** Letters that stand for a whole format. */
const SHORTHANDS: Readonly<Record<string, string>> = {
  c: "Y-m-d\\TH:i:sP",
  r: "D, d M y H:i T",
};

export interface Piece {
  readonly character: string;
  readonly escaped: boolean;
}

export function splitFormat(format: string): Piece[] {
  return [...format.matchAll(/\\?[^]/gu)].flatMap(([piece]) => {
    if (piece.startsWith("\\")) return [{ character: piece.slice(1), escaped: true }];
    const shorthand = SHORTHANDS[piece];
    return shorthand ? splitFormat(shorthand) : [{ character: piece, escaped: false }];
  });
}
