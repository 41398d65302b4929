// The commands that generate, in each of the ways that they run.
import { carryOut } from "../generate/carry-out.js";
import { type Plan, planRun, type Work } from "../generate/plan.js";
import { RealDisk } from "../read/real-disk.js";
import { Cache } from "../sync/cache.js";
import { lockProject, waitForWriters } from "../sync/lock.js";
import { bearsOn } from "./hook.js";
import { findRoot } from "./project.js";
import { Reporter } from "./report/reporter.js";
import type { Modes, SharedSettings } from "./settings.js";
import { EXIT, type Terminal } from "./terminal.js";

export type GenerateCommand = "ctrl" | "pb" | "all" | "pbentity" | "dao";

/** Returns the exit code. `args` are the command line, for `--check` to say what mends the drift. */
export async function generate(
  command: GenerateCommand,
  { watch, watchFile, check, ...flags }: SharedSettings & Modes,
  args: readonly string[],
  terminal: Terminal,
): Promise<number> {
  const disk = new RealDisk();
  const cwd = disk.realPath(terminal.cwd);
  const root = findRoot(cwd, disk);
  const reporter = new Reporter(terminal, root);
  const readsDatabase = command === "pbentity" || command === "dao";
  // A table that is gone is drift too, and it takes --clear to mend that.
  const impliesClear = readsDatabase && check && flags.clear === undefined;
  const work: Work = {
    key: [command, flags, cwd],
    manner: flags,
    // A run that finds nothing changed loads none of the generator.
    run: async (run) =>
      readsDatabase
        ? (await import("./table-entries.js")).runTableEntries(
            command,
            impliesClear ? { ...flags, clear: true } : flags,
            { ...run, root },
          )
        : (await import("./entries.js")).runEntries(command, flags, { ...run, root, cwd }),
  };
  if (watch) return (await import("./watch.js")).watch(work, root, reporter, terminal);

  const onWait = (pid: string): void => reporter.waiting(pid);
  if (check) await waitForWriters(root, onWait);
  const lock = check ? undefined : await lockProject(root, onWait);
  try {
    const cache = new Cache(root);
    const onProgress = (step: string): void => {
      if (watchFile === undefined) terminal.tuneForOneRun?.();
      reporter.progress(step, flags);
    };
    const plan = await planRun(work, { disk: cache.disk(), cache, onProgress }).finally(() =>
      reporter.endProgress(),
    );
    if (watchFile !== undefined && !bearsOn(plan, watchFile, [cwd, root])) return EXIT.done;
    if (check) {
      const needsClear = impliesClear && plan.changes.some(({ after }) => !after);
      await reporter.checked(plan, needsClear ? [...args, "--clear"] : args);
      return exitCodeOf(plan, EXIT.drift);
    }
    const done = carryOut(plan, { lock });
    // The cache cannot tell whether a database has changed.
    if (!done.failed && !readsDatabase) {
      cache.save(done.changes);
      if (done.changes.length > 0) terminal.keepCompiledCode?.(root);
    }
    await reporter.done(done, { silentIfIdle: watchFile !== undefined });
    return exitCodeOf(done, EXIT.done);
  } finally {
    lock?.release();
  }
}

function exitCodeOf({ failed, changes }: Plan, ifChanged: number): number {
  if (failed) return EXIT.error;
  return changes.length > 0 ? ifChanged : EXIT.done;
}
