import { generateRuns } from "../generate/all-runs.js";
import { optionsFrom, readSettings } from "./project.js";
import { runCommand } from "./run-command.js";
import type { CtrlSettings } from "./settings.js";
import type { Terminal } from "./terminal.js";

export function ctrl(flags: CtrlSettings, terminal: Terminal): Promise<number> {
  return runCommand(terminal, async ({ root, disk, diagnostics, reporter }) => {
    const runs = await readSettings(root, flags, disk, diagnostics);
    if (diagnostics.failed) return undefined;

    const quiet = runs.some((run) => run.quiet);
    const onProgress = (step: string): void => (quiet ? undefined : reporter.progress(step));
    const output = await generateRuns(
      runs.map((run) => optionsFrom(root, run)),
      { disk, diagnostics, onProgress },
    );
    return { output, quiet, strict: runs.some((run) => run.strict) };
  });
}
