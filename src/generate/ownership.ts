// Which files a run may write over, and which it may remove.
import { basename, dirname, join, resolve } from "node:path";
import { CORE_FOLDER } from "../emit/sdk/core.js";
import type { Diagnostics } from "../model/diagnostic.js";
import { groupBy } from "../model/group.js";
import { isGenerated, type Origin, originOf } from "../model/header.js";
import { INIT_SUFFIX, interfacePaths, routesPath } from "../model/layout.js";
import type { CtrlOptions } from "../model/options.js";
import type { Draft } from "../model/output.js";
import { isSourceFile, isWithin } from "../model/paths.js";
import type { Disk } from "../read/disk.js";
import { sourceFolders } from "../read/typescript/candidates.js";

/** Whether the path, or one that differs only in case, has a file without gfgen's header. */
function isUsers(path: string, disk: Disk): boolean {
  const found = disk.findIgnoringCase(path);
  return found !== undefined && !isGenerated(disk.read(found)?.text ?? "");
}

export function chooseInterfacePath(options: CtrlOptions, module: string, disk: Disk): string {
  const [usual, fallback] = interfacePaths(options, module);
  return isUsers(usual, disk) ? fallback : usual;
}

/** `cleared` are files that this run removes anyway. */
export function checkConflicts(
  drafts: readonly Draft[],
  cleared: readonly string[],
  disk: Disk,
  diagnostics: Diagnostics,
): void {
  for (const [{ path, kind }, rival] of groupBy(drafts, (draft) =>
    draft.path.toLowerCase(),
  ).values()) {
    if (rival) {
      const help =
        "rename one of the modules, or give the SDK and the controllers folders of their own";
      diagnostics.add({
        code: "file-conflict",
        message: "two different files would be written here",
        at: path,
        help,
      });
    } else if (kind !== "addition" && isUsers(path, disk) && !cleared.includes(path)) {
      const message = "gfgen needs to write this file, but it is yours: it has no generated header";
      diagnostics.add({
        code: "file-conflict",
        message,
        at: path,
        help: "move or rename it, or choose another folder",
      });
    }
  }
}

/** The generated files that a run with these options answers for, wanted still or not. */
export function ownedFiles(options: CtrlOptions, disk: Disk): string[] {
  const { root, srcFolder, dstFolder, sdkPath } = options;
  const owned = (role: Origin["role"], paths: readonly string[]): string[] =>
    paths.filter((path) => {
      const origin = originOf(disk.read(path)?.text ?? "");
      if (origin?.role !== role) return false;
      const source = resolve(root, origin.source);
      return isWithin(srcFolder, source) || !disk.exists(source);
    });
  const filesIn = (folders: readonly string[], accepts: (name: string) => boolean): string[] =>
    folders.flatMap((folder) => disk.filesIn(folder, accepts));

  const inits = filesIn(disk.walk(dstFolder), (name) => name.endsWith(INIT_SUFFIX));
  return [
    ...owned("interface", filesIn(sourceFolders(options, disk), isSourceFile)),
    ...owned("controller", [...inits, routesPath(options)]),
    ...owned(
      "sdk",
      sdkPath === undefined ? [] : filesIn([sdkPath, join(sdkPath, CORE_FOLDER)], isSourceFile),
    ),
  ];
}

/** Whether a former module's shared file is as it was written, and the last thing in its folder. */
export function isLeftEmpty(untouched: Draft, removed: ReadonlySet<string>, disk: Disk): boolean {
  const { path, code } = untouched;
  const folder = dirname(path);
  const remaining = disk
    .filesIn(folder, (name) => name !== basename(path))
    .filter((file) => !removed.has(file));
  const essence = (text: string): string => text.replace(/[\s;]/g, "");
  const text = disk.read(path)?.text;
  return remaining.length === 0 && text !== undefined && essence(text) === essence(code);
}
