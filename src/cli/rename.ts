// `gen rename`
import { carryOut } from "../generate/carry-out.js";
import { planRun, type Work } from "../generate/plan.js";
import { readWhole } from "../generate/whole.js";
import { RealDisk } from "../read/real-disk.js";
import { type Pipeline, planRename } from "../rename/index.js";
import type { Renaming } from "../rename/target.js";
import { Cache } from "../sync/cache.js";
import { asMoves } from "../sync/changes.js";
import { lockProject, waitForWriters } from "../sync/lock.js";
import { runEntries, sourcesOf } from "./entries.js";
import { findRoot } from "./project.js";
import { Reporter } from "./report/reporter.js";
import type { CtrlSettings } from "./settings.js";
import { EXIT, type Terminal } from "./terminal.js";

export type RenameFlags = CtrlSettings & { readonly dryRun?: boolean };

export async function rename(
  renaming: Renaming,
  { dryRun, ...flags }: RenameFlags,
  terminal: Terminal,
): Promise<number> {
  const actual = new RealDisk();
  const cwd = actual.realPath(terminal.cwd);
  const root = findRoot(cwd, actual);
  const reporter = new Reporter(terminal, root);
  const cache = new Cache(root);
  // Whatever the config says, a rename neither clears anything nor starts a test.
  const generating = { ...flags, clear: false, tests: false };
  const pipeline: Pipeline = {
    root,
    read: async (disk, diagnostics) =>
      readWhole(await sourcesOf({ root, cwd, disk, diagnostics }, flags), disk, diagnostics),
    generate: async (disk, diagnostics) =>
      (await runEntries("all", generating, { root, cwd, disk, diagnostics, cache })).output,
  };
  let moves: ReadonlyMap<string, string> = new Map();
  const work: Work = {
    key: "rename",
    manner: flags,
    async run({ disk, diagnostics }) {
      const renamed = await planRename(renaming, pipeline, disk, diagnostics);
      ({ moves } = renamed);
      return { output: renamed.output, manner: flags };
    },
  };

  const onWait = (pid: string): void => reporter.waiting(pid);
  if (dryRun) await waitForWriters(root, onWait);
  const lock = dryRun ? undefined : await lockProject(root, onWait);
  try {
    reporter.progress("Renaming", flags);
    const plan = await planRun(work, { disk: actual, cache }).finally(() => reporter.endProgress());
    const changes = asMoves(plan.changes, moves);
    const outcome = dryRun ? plan : carryOut({ ...plan, changes }, { lock, undoesOnFailure: true });
    // Its warnings are about the files as it leaves them.
    const told = { ...outcome, before: outcome.after };
    await (dryRun ? reporter.previewed(told) : reporter.done(told));
    return outcome.failed ? EXIT.error : EXIT.done;
  } finally {
    lock?.release();
  }
}
