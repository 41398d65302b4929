// One run, up to the point of writing: what would change, what there is to say, and what it rests on.

import { dirname } from "node:path";
import { type Diagnostic, Diagnostics, Refusal } from "../model/diagnostic.js";
import type { Output } from "../model/output.js";
import type { Disk } from "../read/disk.js";
import { type Fact, FACT, pathsOf } from "../read/facts.js";
import { PlannedDisk } from "../read/planned-disk.js";
import { RecordingDisk } from "../read/recording-disk.js";
import type { Cache } from "../sync/cache.js";
import { type Change, changesFor, refuseIfImpossible } from "../sync/changes.js";
import { linkTargetFolders, orphanedTempFiles } from "../sync/temporary-files.js";
import { noteIfUnsettled, type Run } from "./job.js";

/** How a run's outcome is judged and told. It survives JSON. */
export interface Manner {
  readonly strict?: boolean | undefined;
  readonly quiet?: boolean | undefined;
  readonly reporter?: string | undefined;
}

/** A command with its flags. It gives no output once it has reported an error. */
export interface Work {
  /** All that its result depends on, apart from the disk. */
  readonly key: unknown;
  /** What its flags alone say, for when it fails before it has read the config. */
  readonly manner: Manner;
  run(run: Run): Promise<{ readonly output: Output; readonly manner: Manner }>;
}

export interface Plan {
  /** If so, there are no changes to make. */
  readonly failed: boolean;
  readonly changes: readonly Change[];
  readonly diagnostics: readonly Diagnostic[];
  readonly manner: Manner;
  readonly facts: ReadonlySet<Fact>;
  /** What the last run rested on, if the cache knows. An edit may have made a file cease to matter. */
  readonly earlierFacts: ReadonlySet<Fact>;
  /** The disk as it was read, and as it will be. */
  readonly before: Disk;
  readonly after: Disk;
}

export interface Planning {
  readonly disk: Disk;
  readonly cache: Cache;
  readonly onProgress?: (step: string) => void;
  /** Changes to take as made, and to make. */
  readonly given?: Output;
  /** Whether the caller knows that something has changed since the last run. */
  readonly isStale?: boolean;
}

interface CachedResult extends Pick<Plan, "diagnostics" | "manner"> {
  /** No fact covers these folders, so each run looks in them for a killed run's temporary files. */
  readonly unlisted: readonly string[];
}

export async function planRun(
  work: Work,
  { disk: actual, cache, onProgress, given, isStale }: Planning,
): Promise<Plan> {
  const shelf = cache.shelf(work.key);
  const recalling = new RecordingDisk(actual);
  const cached = given || isStale ? undefined : shelf.recall<CachedResult>("", recalling);
  const unchanged = { changes: [], earlierFacts: recalling.facts, before: actual, after: actual };
  if (cached && orphanedTempFiles(cached.unlisted, actual).length === 0) {
    const { diagnostics, manner } = cached;
    return { ...unchanged, diagnostics, manner, failed: false, facts: recalling.facts };
  }

  const recording = new RecordingDisk(actual);
  const disk = given ? new PlannedDisk(recording, given) : recording;
  const diagnostics = new Diagnostics();
  let { manner } = work;
  try {
    const result = await work.run({ disk, diagnostics, cache, onProgress });
    ({ manner } = result);
    if (!diagnostics.failed && !(manner.strict && diagnostics.hasWarnings)) {
      const wanted = new Map([...(given ?? []), ...result.output]);
      const edits = changesFor(wanted, recording);
      for (const change of edits) refuseIfImpossible(change, recording);
      const unlisted = unlistedFolders(wanted, recording.facts);
      const listed = pathsOf(recording.facts, FACT.listing);
      const folders = new Set([...listed, ...unlisted, ...linkTargetFolders(edits, actual)]);
      const swept = removing(orphanedTempFiles(folders, actual));
      const output = new Map([...swept, ...wanted]);
      const changes = [...changesFor(swept, recording), ...edits];
      noteIfUnsettled(output, diagnostics.all, recording);
      shelf.keep(
        "",
        { diagnostics: diagnostics.all, manner, unlisted } satisfies CachedResult,
        recording,
        output,
      );
      const after = new PlannedDisk(actual, output);
      return {
        failed: false,
        changes,
        diagnostics: diagnostics.all,
        manner,
        facts: recording.facts,
        earlierFacts: recalling.facts,
        before: actual,
        after,
      };
    }
  } catch (error) {
    diagnostics.add(diagnosticOf(error));
  }
  return {
    ...unchanged,
    failed: true,
    diagnostics: diagnostics.all,
    manner,
    facts: recording.facts,
  };
}

/** The folders that a run writes to but does not list, such as that of the OpenAPI document. */
function unlistedFolders(output: Output, facts: ReadonlySet<Fact>): string[] {
  const folders = new Set([...output.keys()].map((path) => dirname(path)));
  return [...folders].filter((folder) => !facts.has(FACT.listing + folder));
}

function removing(paths: readonly string[]): Output {
  return new Map(paths.map((path) => [path, null]));
}

const REMEDIES: Readonly<Record<string, string>> = {
  EACCES: "check its permissions, and those of its folder",
  EPERM: "check its permissions, and that no other program has it open",
  EEXIST: "a file is where a folder should be: move it, or choose another folder",
  ENOTDIR: "a file is where a folder should be: move it, or choose another folder",
  ENAMETOOLONG: "shorten the name of the operation or of its folder",
  ENOSPC: "free some disk space",
  EDQUOT: "free some disk space",
};

/** Throws again what is a fault of gfgen's. */
export function diagnosticOf(error: unknown): Diagnostic {
  if (error instanceof Refusal) return error.diagnostic;
  const { syscall, code = "", path, message } = error as NodeJS.ErrnoException;
  if (!syscall) throw error;
  return {
    code: "file-system",
    message: message.split(",", 1)[0] ?? code,
    at: path,
    help: REMEDIES[code],
  };
}
