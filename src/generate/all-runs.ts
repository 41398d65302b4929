import { basename } from "node:path";
import type { Disk } from "../read/disk.js";
import { isGenerated, originOf } from "../model/header.js";
import type { Output } from "../model/output.js";
import { PlannedDisk } from "../read/planned-disk.js";
import { changesFor } from "../sync/changes.js";
import { warnOfCopy } from "./copies.js";
import type { Job, Run } from "./job.js";

/**
 * The output of every job as one, so that all of it is written or none. Each job sees the disk as
 * those before it would leave it: a definition may use a message that is not written yet.
 */
export async function generateAll(jobs: readonly Job[], run: Run): Promise<Output> {
  const merged = new Map<string, string | null>();
  const wanted = new Set<string>();
  const copied: string[] = [];
  for (const job of jobs) {
    const disk = merged.size > 0 ? new PlannedDisk(run.disk, merged) : run.disk;
    const { output, kept, copies = [] } = await job({ ...run, disk });
    const contested = new Map([...output].filter(([path]) => wanted.has(path)));
    for (const { path, before, after } of changesFor(contested, disk)) {
      if (!before || !after || !isSettled(before.text)) continue;
      const message = "two entries of the config would write this file differently";
      const help = "give each its own output folders";
      run.diagnostics.add({ code: "file-conflict", message, at: path, help });
    }

    for (const [path, text] of output) {
      // What one entry takes for a leftover, another may want.
      if (text !== null || !wanted.has(path)) merged.set(path, text);
      if (text !== null) wanted.add(path);
    }
    for (const path of kept) wanted.add(path);
    copied.push(...copies);
  }
  // What one entry takes for a copy, another may have written.
  for (const path of copied) {
    if (!wanted.has(path) && !merged.has(path)) warnOfCopy(path, run.diagnostics);
  }
  for (const path of sameAsWanted(merged, wanted, run.disk)) merged.delete(path);
  return merged;
}

/** Where case is ignored, what seems left over in `User/` is the very file that is wanted in `user/`. */
function sameAsWanted(output: Output, wanted: ReadonlySet<string>, disk: Disk): string[] {
  const removed = [...output].flatMap(([path, text]) => (text === null ? path : []));
  const folded = new Map(
    removed.length > 0 ? [...wanted].map((path) => [path.toLowerCase(), path]) : [],
  );
  return removed.filter((path) => {
    const twin = folded.get(path.toLowerCase());
    return twin && basename(twin) === basename(path) && disk.realPath(twin) === disk.realPath(path);
  });
}

/** A user's file may take more stubs, a group's more tables, and an imported proto gives way to the run that owns it. */
function isSettled(text: string): boolean {
  return isGenerated(text) && !["import", "tables"].includes(originOf(text)?.role ?? "");
}
