import { isGenerated, originOf } from "../model/header.js";
import type { Output } from "../model/output.js";
import { PlannedDisk } from "../read/planned-disk.js";
import type { Run } from "./run.js";

/** One command with one entry of the config. */
export type Job = (run: Run) => Promise<Output>;

/**
 * The output of every job as one, so that all of it is written or none. Each job sees the disk as
 * those before it would leave it: a definition may use a message that is not written yet.
 */
export async function generateAll(jobs: readonly Job[], run: Run): Promise<Output> {
  const merged = new Map<string, string | null>();
  for (const job of jobs) {
    const disk = merged.size > 0 ? new PlannedDisk(run.disk, merged) : run.disk;
    for (const [path, text] of await job({ ...run, disk })) {
      const earlier = merged.get(path) ?? null;
      if (earlier !== null && text !== null && earlier !== text && isSettled(earlier)) {
        const message = "two entries of the config would write this file differently";
        run.diagnostics.add({
          code: "file-conflict",
          message,
          at: path,
          help: "give each its own output folders",
        });
      }
      // What one entry takes for a leftover, another may want.
      merged.set(path, text ?? earlier);
    }
  }
  return merged;
}

/** A user's file may take more stubs, and an imported proto gives way to the run that owns it. */
function isSettled(text: string): boolean {
  return isGenerated(text) && originOf(text)?.role !== "import";
}
