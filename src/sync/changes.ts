// Compares what was generated with what is on disk.
import { compareText } from "../model/names.js";
import type { Output } from "../model/output.js";
import type { Disk } from "../read/disk.js";
import type { TextFile } from "../read/encoding.js";
import { PlannedDisk } from "../read/planned-disk.js";

export interface Change {
  readonly path: string;
  /** Undefined for a file to create. */
  readonly before: TextFile | undefined;
  /** Undefined for a file to remove. */
  readonly after: TextFile | undefined;
}

export function changesFor(output: Output, disk: Disk): Change[] {
  const planned = new PlannedDisk(disk, output);
  return [...output.keys()]
    .map((path) => ({ path, before: disk.read(path), after: planned.read(path) }))
    .filter(({ before, after }) => before !== after)
    .sort((a, b) => compareText(a.path, b.path));
}
