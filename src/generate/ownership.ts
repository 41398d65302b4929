// Which files a run may write over, and which it may remove.
import { basename, dirname, join, resolve } from "node:path";
import { CORE_FOLDER } from "../emit/sdk/core.js";
import type { Diagnostics } from "../model/diagnostic.js";
import { groupBy } from "../model/group.js";
import { isGenerated, type Origin, originOf } from "../model/header.js";
import {
  GRPC_SUFFIX,
  INIT_SUFFIX,
  interfacePaths,
  routesPath,
  servicesPath,
} from "../model/layout.js";
import type { CtrlOptions, PbOptions, RunOptions } from "../model/options.js";
import type { Draft } from "../model/output.js";
import { isSourceFile, isWithin, relativePath } from "../model/paths.js";
import { PB_SUFFIX } from "../model/proto-names.js";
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

/** The lists of all routes and of all services have only what this run's sources have. */
export function warnOfTakeover(
  path: string,
  { root, srcFolder }: RunOptions,
  disk: Disk,
  diagnostics: Diagnostics,
): void {
  const source = originOf(disk.read(path)?.text ?? "")?.source;
  if (
    source === undefined ||
    isWithin(srcFolder, resolve(root, source)) ||
    !disk.list(resolve(root, source))
  ) {
    return;
  }
  diagnostics.add({
    code: "other-source",
    message: `this was made from ${source}, and will now list only what is in ${relativePath(root, srcFolder) || "."}`,
    at: path,
    help: "give each source folder its own controllers, or delete this file if the sources have moved",
  });
}

export function roleOf(path: string, disk: Disk): Origin["role"] | undefined {
  return originOf(disk.read(path)?.text ?? "")?.role;
}

/** The sources that a nested project's files name are from its own root, and would seem gone. */
function ownFolders(root: string, disk: Disk): string[] {
  return disk.walk(root, (folder) => disk.list(folder)?.files.includes("package.json") ?? false);
}

/** The generated files of a kind, in some folders, that a run with these options answers for. */
function owned(
  role: Origin["role"],
  folders: readonly string[],
  accepts: (name: string) => boolean,
  { root, srcFolder }: RunOptions,
  disk: Disk,
): string[] {
  return folders
    .flatMap((folder) => disk.filesIn(folder, accepts))
    .filter((path) => {
      const origin = originOf(disk.read(path)?.text ?? "");
      if (origin?.role !== role) return false;
      const source = resolve(root, origin.source);
      return isWithin(srcFolder, source) || !disk.exists(source);
    });
}

/** Wanted still or not. */
export function ownedByCtrl(options: CtrlOptions, disk: Disk): string[] {
  const { dstFolder, sdkPath } = options;
  const isWiring = (name: string): boolean =>
    name.endsWith(INIT_SUFFIX) || name === basename(routesPath(options));
  const sdkFolders = sdkPath === undefined ? [] : [sdkPath, join(sdkPath, CORE_FOLDER)];
  return [
    ...owned("interface", sourceFolders(options, disk), isSourceFile, options, disk),
    ...owned("controller", ownFolders(dstFolder, disk), isWiring, options, disk),
    ...owned("sdk", sdkFolders, isSourceFile, options, disk),
  ];
}

/** Wanted still or not. What comes from an import is shared, and is owned once no other run's needs it. */
export function ownedByPb(options: PbOptions, disk: Disk): string[] {
  const isPb = (name: string): boolean => name.endsWith(PB_SUFFIX);
  const isWiring = (name: string): boolean =>
    name.endsWith(GRPC_SUFFIX) || name === basename(servicesPath(options));
  const folders = ownFolders(options.apiFolder, disk);
  const own = owned("messages", folders, isPb, options, disk);
  const all = folders.flatMap((folder) => disk.filesIn(folder, isPb));

  const others = new Set(
    all.filter((path) => roleOf(path, disk) === "messages" && !own.includes(path)),
  );
  for (const path of others) {
    const stems = disk.read(path)?.text.match(/(?<= from ["'])\..*(?=\.pb(?:\.[jt]s)?["'])/g) ?? [];
    for (const stem of stems) others.add(resolve(dirname(path), stem + PB_SUFFIX));
  }
  return [
    ...own,
    ...all.filter((path) => roleOf(path, disk) === "import" && !others.has(path)),
    ...owned("services", ownFolders(options.dstFolder, disk), isWiring, options, disk),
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
