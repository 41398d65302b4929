// A tag that one module finds in a shared file, and has no use for, may be another module's.
import type { Diagnostic, Position } from "./diagnostic.js";

/** It survives JSON. */
export interface TagUses {
  /** Where each tag that had an effect starts, by file. */
  readonly used: Record<string, number[]>;
  /** What to say of each of the others, unless some module used it. */
  readonly unused: (Diagnostic & { readonly at: Position })[];
}

export function noTagUses(): TagUses {
  return { used: {}, unused: [] };
}

export function markUsed({ used }: TagUses, { file, start }: Position): void {
  (used[file] ??= []).push(start);
}

export function isUsed({ used }: TagUses, { file, start }: Position): boolean {
  return used[file]?.includes(start) ?? false;
}

export function unusedByAll(uses: readonly TagUses[]): Diagnostic[] {
  const unused = new Map(
    uses.flatMap((one) => one.unused).map((one) => [JSON.stringify(one.at), one]),
  );
  return [...unused.values()].filter(({ at }) => !uses.some((one) => isUsed(one, at)));
}
