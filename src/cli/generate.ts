// `gen ctrl`, `gen pb` and `gen all`, which differ only in the jobs that they run.
import { generateAll, type Job } from "../generate/all-runs.js";
import { type Invocation, runCommand } from "./run-command.js";
import type { SharedSettings } from "./settings.js";
import type { Terminal } from "./terminal.js";

/** One entry of the config, with the flags over it. */
export interface Entry {
  readonly settings: SharedSettings;
  /** False if its sources are looked for in the default place. */
  readonly namesSource: boolean;
  readonly job: Job;
}

export function generate(
  terminal: Terminal,
  entriesFor: (invocation: Invocation) => Promise<readonly Entry[]>,
): Promise<number> {
  return runCommand(terminal, async (invocation) => {
    const { disk, diagnostics, reporter } = invocation;
    const entries = await entriesFor(invocation);
    if (diagnostics.failed) return undefined;

    const quiet = entries.some(({ settings }) => settings.quiet);
    const onProgress = (step: string): void => (quiet ? undefined : reporter.progress(step));
    const jobs = entries.map(({ job }) => job);
    const output = await generateAll(jobs, { disk, diagnostics, onProgress });
    return { output, quiet, strict: entries.some(({ settings }) => settings.strict) };
  });
}
