import type { Diagnostic, Diagnostics } from "../model/diagnostic.js";
import type { Output } from "../model/output.js";
import type { Disk } from "../read/disk.js";
import { FACT } from "../read/facts.js";
import type { Cache } from "../sync/cache.js";
import { changesFor } from "../sync/changes.js";

export interface Run {
  readonly disk: Disk;
  readonly diagnostics: Diagnostics;
  readonly cache: Cache;
  /** Told of each step that may take a while. */
  readonly onProgress?: (step: string) => void;
}

export interface Generated {
  readonly output: Output;
  /** Generated files that are wanted, and are known to be right as they are. */
  readonly kept: readonly string[];
  /** Files that have a header of this job's, at a path where it never writes them. */
  readonly copies?: readonly string[];
}

/** One command with one entry of the config. It gives nothing if it reported an error. */
export type Job = (run: Run) => Promise<Generated>;

export const NOTHING: Generated = { output: new Map(), kept: [] };

/** What these say depends on the generated files that a run finds. */
const ABOUT_THE_LAST_RUN = ["orphan-handler", "stale-handler", "stale-import", "other-source"];

/** Keeps a result out of the cache, if a run that followed this one might have more to do or to say. */
export function noteIfUnsettled(
  output: Output,
  diagnostics: readonly Diagnostic[],
  disk: Disk,
): void {
  const mayDiffer =
    [...output.values()].includes(null) ||
    (diagnostics.some(({ code }) => ABOUT_THE_LAST_RUN.includes(code)) &&
      changesFor(output, disk).length > 0);
  if (mayDiffer) disk.note(FACT.unsettled);
}
