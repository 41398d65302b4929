// Compares what was generated with what is on disk.
import { basename, dirname } from "node:path";
import { Refusal } from "../model/diagnostic.js";
import { isGenerated } from "../model/header.js";
import { compareText } from "../model/names.js";
import type { Output } from "../model/output.js";
import type { Disk } from "../read/disk.js";
import { badEncoding, type TextFile } from "../read/encoding.js";
import { PlannedDisk } from "../read/planned-disk.js";

export interface Change {
  readonly path: string;
  /** Undefined for a file to create. */
  readonly before: TextFile | undefined;
  /** Undefined for a file to remove. */
  readonly after: TextFile | undefined;
  /** The file whose mode a new one takes. */
  readonly movedFrom?: string;
}

export function changesFor(output: Output, disk: Disk): Change[] {
  const planned = new PlannedDisk(disk, output);
  return [...output.keys()]
    .map((path) => ({ path, before: disk.read(path), after: planned.read(path) }))
    .filter(({ before, after }) => before !== after)
    .sort((a, b) => compareText(a.path, b.path));
}

/** A file that moves keeps its encoding and its mode. `moves` has each new path by the old. */
export function asMoves(changes: readonly Change[], moves: ReadonlyMap<string, string>): Change[] {
  return changes.map((change) => {
    const { path, before } = changes.find((one) => moves.get(one.path) === change.path) ?? {};
    if (!path || !before || !change.after) return change;
    return { ...change, movedFrom: path, after: { ...change.after, encoding: before.encoding } };
  });
}

/** Before any write, so that `--check` says what a run would. */
export function refuseIfImpossible({ path, before, after }: Change, disk: Disk): void {
  if (!before && disk.list(dirname(path))?.folders.includes(basename(path))) {
    const message = "a folder is where this file should go";
    throw new Refusal({ code: "file-conflict", message, at: path, help: "move or rename it" });
  }
  // What could not be decoded could not be written back.
  if (after && before?.encoding === "unknown" && !isGenerated(before.text)) {
    throw new Refusal(badEncoding(path, before));
  }
}
