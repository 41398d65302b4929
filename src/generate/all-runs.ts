import type { CtrlOptions } from "../model/options.js";
import type { Output } from "../model/output.js";
import { generateCtrl, type Run } from "./ctrl.js";

/** The output of every entry of the config as one, so that all of it is written or none. */
export async function generateRuns(entries: readonly CtrlOptions[], run: Run): Promise<Output> {
  const merged = new Map<string, string | null>();
  for (const options of entries) {
    for (const [path, text] of await generateCtrl(options, run)) {
      const earlier = merged.get(path) ?? null;
      if (earlier !== null && text !== null && earlier !== text) {
        const message = "two entries of the config would write this file differently";
        run.diagnostics.add({
          code: "file-conflict",
          message,
          at: path,
          help: "give each its own dstFolder and sdkPath",
        });
      }
      // What one entry takes for a leftover, another may want.
      merged.set(path, text ?? earlier);
    }
  }
  return merged;
}
