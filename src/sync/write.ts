// Applies changes so that no file is ever half written, and none that a person is editing is lost.
import {
  chmodSync,
  lstatSync,
  mkdirSync,
  readFileSync,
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
import { TEMPORARY } from "../model/paths.js";
import { ifPresent } from "../read/disk.js";
import { decodeText, encodeText, type TextFile } from "../read/encoding.js";
import type { Change } from "./changes.js";
import { isRunning, ownIdentity } from "./processes.js";

interface Staged {
  readonly temporary: string;
  readonly target: string;
}

/** Every new text is on disk before the first is put in place, so a refusal changes nothing. */
export function applyChanges(changes: readonly Change[]): void {
  const staged: Staged[] = [];
  const made: [folder: string, outermost: string][] = [];
  try {
    const created = changes.filter(({ before }) => !before).map(({ path }) => dirname(path));
    for (const folder of new Set(created)) {
      const outermost = mkdirSync(folder, { recursive: true });
      if (outermost !== undefined) made.unshift([folder, outermost]);
    }
    for (const { path, before, after } of changes) {
      if (after) stage(path, after, before !== undefined, staged);
    }
    for (const change of changes) refuseIfEdited(change);
  } catch (error) {
    for (const { temporary } of staged) rmSync(temporary, { force: true });
    for (const [folder, outermost] of made) removeEmpty(folder, outermost);
    throw error;
  }

  // Removals come first: where case is ignored, a renamed file has the path of the one it replaces.
  const removed = changes.filter(({ after }) => !after).map(({ path }) => path);
  for (const path of removed) rmSync(path, { force: true });
  for (const { temporary, target } of staged) renameSync(temporary, target);
  for (const folder of [...new Set(removed.map(dirname))].sort().reverse()) removeEmpty(folder);
}

/** Whether the process that left a temporary file is known to be running still. */
export function isWriting(name: string): boolean {
  return isRunning(TEMPORARY.exec(name)?.[1]?.split("_") ?? []) ?? false;
}

function stage(path: string, content: TextFile, exists: boolean, staged: Staged[]): void {
  // Writing through a link keeps it a link.
  const target = exists ? realpathSync(path) : path;
  const temporary = join(
    dirname(target),
    `.${basename(target).slice(0, 40)}.gfgen-${ownIdentity()}.${staged.length}.tmp`,
  );

  staged.push({ temporary, target });
  try {
    writeFileSync(temporary, encodeText(content));
    if (exists) chmodSync(temporary, statSync(target).mode);
  } catch (error) {
    // It names the temporary file, or on a full disk none.
    throw Object.assign(error as Error, { path });
  }
}

/** The plan was made from the file as it was read, which may be seconds ago. */
function refuseIfEdited({ path, before }: Change): void {
  const stats = lstatSync(path, { throwIfNoEntry: false });
  if (stats && !before && !stats.isFile()) {
    const message = `a ${stats.isDirectory() ? "folder" : "link"} is where this file should go`;
    throw new Refusal({ code: "file-conflict", message, at: path, help: "move or rename it" });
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

/** A folder, and those above it up to `outermost`, as far as they are empty. */
export function removeEmpty(folder: string, outermost: string = folder): void {
  try {
    for (let one = folder; one.length >= outermost.length; one = dirname(one)) rmdirSync(one);
  } catch {
    // It holds something.
  }
}
