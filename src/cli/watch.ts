import type { Work } from "../generate/plan.js";
import { keepGenerating } from "../watch/watcher.js";
import type { Reporter } from "./report/reporter.js";
import { EXIT, type Terminal } from "./terminal.js";

/** Returns when the terminal asks it to stop. */
export async function watch(
  work: Work,
  root: string,
  reporter: Reporter,
  terminal: Terminal,
): Promise<number> {
  await keepGenerating(work, root, terminal.stopSignal(), {
    onPlan: (plan) => reporter.watched(plan),
    onWait: (pid) => reporter.waiting(pid),
    onFault: (error) => reporter.fault(error),
  });
  return EXIT.done;
}
