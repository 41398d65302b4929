// Applies changes so that no file is ever half written, and none that a person is editing is lost.
import {
  accessSync,
  chmodSync,
  closeSync,
  constants,
  lstatSync,
  mkdirSync,
  openSync,
  readFileSync,
  readSync,
  realpathSync,
  renameSync,
  rmdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import { Refusal } from "../model/diagnostic.js";
import { isGenerated } from "../model/header.js";
import { ifPresent } from "../read/disk.js";
import { decodeText, encodeText, type TextFile } from "../read/encoding.js";
import type { Change } from "./changes.js";
import { ownIdentity } from "./processes.js";
import { retryWhileBusy } from "./retry.js";

interface Staged {
  readonly temporary: string;
  readonly target: string;
  readonly change: Change;
}

/**
 * Every new text is on disk before the first is put in place, so a refusal changes nothing. Should
 * one come later all the same, `made` has the changes up to it.
 */
export function applyChanges(changes: readonly Change[], made: Change[] = []): void {
  const removals = changes.filter(({ after }) => !after);
  const emptied = [...new Set(removals.map(({ path }) => dirname(path)))].sort().reverse();
  const staged: Staged[] = [];
  const newFolders: [folder: string, outermost: string][] = [];
  try {
    const created = changes.filter(({ before }) => !before).map(({ path }) => dirname(path));
    for (const folder of new Set(created)) {
      const outermost = mkdirSync(folder, { recursive: true });
      if (outermost !== undefined) newFolders.unshift([folder, outermost]);
    }
    for (const change of changes) if (change.after) stage(change, change.after, staged);
    for (const folder of emptied) ifPresent(() => accessSync(folder, constants.W_OK));
    for (const change of changes) retryWhileBusy(() => refuseIfEdited(change));

    // Where case is ignored, a renamed file has the path of the one it replaces. Any other goes last,
    // so that a file which is being moved is always in one place or the other.
    const written = new Set(
      removals.length > 0 ? staged.map(({ change }) => change.path.toLowerCase()) : [],
    );
    const commit = (change: Change, action: () => void): void => {
      naming(change.path, () =>
        retryWhileBusy((isRetry) => {
          // What had the file open may have been an editor that was saving it.
          if (isRetry) refuseIfEdited(change);
          action();
        }),
      );
      made.push(change);
    };
    const remove = (isReplaced: boolean): void => {
      for (const change of removals.filter(
        ({ path }) => written.has(path.toLowerCase()) === isReplaced,
      )) {
        commit(change, () => rmSync(change.path, { force: true }));
      }
    };
    remove(true);
    for (const { temporary, target, change } of staged) {
      commit(change, () => renameSync(temporary, target));
    }
    remove(false);
  } catch (error) {
    for (const { temporary } of staged) discard(temporary);
    for (const [folder, outermost] of newFolders) removeEmpty(folder, outermost);
    throw error;
  }
  for (const folder of emptied) removeEmpty(folder);
}

function discard(temporary: string): void {
  try {
    rmSync(temporary, { force: true });
  } catch {
    // The next run removes it. The error to report is the one that stopped this run.
  }
}

function stage(change: Change, content: TextFile, staged: Staged[]): void {
  const { path, before, movedFrom } = change;
  // Writing through a link keeps it a link.
  const target = before ? realpathSync(path) : path;
  const temporary = join(
    dirname(target),
    `.${basename(target).slice(0, 40)}.gfgen-${ownIdentity()}.${staged.length}.tmp`,
  );

  staged.push({ temporary, target, change });
  naming(path, () => {
    writeFileSync(temporary, encodeText(content));
    if (before || movedFrom) chmodSync(temporary, statSync(movedFrom ?? target).mode);
  });
}

/** Node's error names the temporary file, or on a full disk none. */
function naming(path: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    throw Object.assign(error as Error, { path });
  }
}

/** The plan was made from the file as it was read, which may be seconds ago. */
function refuseIfEdited({ path, before }: Change): void {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (stats && !before && stats.isSymbolicLink()) {
    const message = "a link to nothing is where this file should go";
    throw new Refusal({ code: "file-conflict", message, at: path, help: "move or rename it" });
  }
  if (before && isGenerated(before.text) && isGenerated(ifPresent(() => startOf(path)) ?? "")) {
    return;
  }
  const now = stats && ifPresent(() => decodeText(readFileSync(path)).text);
  if (now === before?.text || (now !== undefined && isGenerated(now))) return;
  throw new Refusal({
    code: "file-conflict",
    message: "this file changed while gfgen was running",
    at: path,
    help: "run it again",
  });
}

/** Enough to see a header in. */
function startOf(path: string): string {
  const bytes = Buffer.alloc(128);
  const file = openSync(path, "r");
  try {
    return bytes.toString("utf8", 0, readSync(file, bytes));
  } finally {
    closeSync(file);
  }
}

/** A folder, and those above it up to `outermost`, as far as they are empty. */
export function removeEmpty(folder: string, outermost: string = folder): void {
  try {
    for (let one = folder; one.length >= outermost.length; one = dirname(one)) rmdirSync(one);
  } catch {
    // It holds something.
  }
}
