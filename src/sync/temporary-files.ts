// Finds the temporary files that a run left behind when it was killed.
import { dirname } from "node:path";
import { isTemporary, TEMPORARY } from "../model/paths.js";
import { childOf, type Disk } from "../read/disk.js";
import type { Change } from "./changes.js";
import { isRunning } from "./processes.js";

export function orphanedTempFiles(folders: Iterable<string>, disk: Disk): string[] {
  return [...folders].flatMap((folder) =>
    (disk.list(folder)?.files ?? [])
      .filter((name) => isTemporary(name) && !isBeingWritten(name))
      .map((name) => childOf(folder, name)),
  );
}

/** The folders in which these changes make temporary files. */
export function stagingFolders(changes: readonly Change[], disk: Disk): string[] {
  const folders = changes.map(({ path }) => dirname(path));
  return [...new Set([...folders, ...linkTargetFolders(changes, disk)])];
}

/** A file that is a link has its temporary file beside the file that it leads to. */
export function linkTargetFolders(changes: readonly Change[], disk: Disk): string[] {
  return changes
    .filter(({ path, before }) => before && disk.realPath(path) !== path)
    .map(({ path }) => dirname(disk.realPath(path)));
}

function isBeingWritten(name: string): boolean {
  return isRunning(TEMPORARY.exec(name)?.[1]?.split("_") ?? []) ?? false;
}
