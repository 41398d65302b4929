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
import { importedProtos } from "./header-paths.js";

const MANIFEST = "package.json";

/** Whether the path, or one that differs only in case, has a file without gfgen's header. */
function isUsers(path: string, disk: Disk): boolean {
  const found = disk.findIgnoringCase(path);
  return found !== undefined && !isGenerated(disk.read(found)?.text ?? "");
}

export function chooseInterfacePath(options: CtrlOptions, module: string, disk: Disk): string {
  const [usual, fallback] = interfacePaths(options, module);
  return isUsers(usual, disk) ? fallback : usual;
}

export function checkDistinct(paths: readonly string[], diagnostics: Diagnostics): void {
  for (const [at, rival] of groupBy(paths, (path) => path.toLowerCase()).values()) {
    if (rival === undefined) continue;
    const help =
      "rename one of the modules, or give the SDK and the controllers folders of their own";
    diagnostics.add({
      code: "file-conflict",
      message: "two different files would be written here",
      at,
      help,
    });
  }
}

/** `cleared` are files that this run removes anyway. */
export function checkNotUsers(
  drafts: readonly Pick<Draft, "path" | "kind">[],
  cleared: readonly string[],
  disk: Disk,
  diagnostics: Diagnostics,
): void {
  for (const { path, kind } of drafts) {
    if (kind === "addition" || cleared.includes(path)) continue;
    const hasNoHeader = isUsers(path, disk);
    // gfgen writes no header where a stub goes, so a file that has one there is a copy.
    if (!hasNoHeader && (kind === "generated" || !disk.findIgnoringCase(path))) continue;
    const why = hasNoHeader ? "it has no generated header" : "it is a copy of a generated file";
    const message = `gfgen needs to write this file, but it is yours: ${why}`;
    diagnostics.add({
      code: "file-conflict",
      message,
      at: path,
      help: "move or rename it, or choose another folder",
    });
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
function ownFilesBelow(root: string, endings: readonly string[], disk: Disk): string[] {
  const found = disk.findBelow(root, [...endings, MANIFEST]);
  const nested = found.flatMap((path) =>
    basename(path) === MANIFEST && dirname(path) !== root ? dirname(path) : [],
  );
  return found.filter(
    (path) => !path.endsWith(MANIFEST) && !nested.some((folder) => isWithin(folder, path)),
  );
}

/** Whether it is a generated file of this kind that a run with these options answers for. */
export function isOwned(
  path: string,
  role: Origin["role"],
  { root, srcFolder }: RunOptions,
  disk: Disk,
): boolean {
  const origin = originOf(disk.read(path)?.text ?? "");
  if (origin?.role !== role) return false;
  const source = resolve(root, origin.source);
  return isWithin(srcFolder, source) || !disk.exists(source);
}

/** The files with a header that a run answers for, and does not write. Some may be copies. */
export function unwantedByCtrl(
  options: CtrlOptions,
  spokenFor: ReadonlySet<string>,
  disk: Disk,
): string[] {
  const { dstFolder, sdkPath } = options;
  const left = (role: Origin["role"], root: string, paths: readonly string[]): string[] =>
    paths.filter(
      (path) =>
        !spokenFor.has(path) &&
        isOwned(path, role, options, disk) &&
        !disk.isBehindLink(root, path),
    );
  const sourcesIn = (folders: readonly string[]): string[] =>
    folders.flatMap((folder) => disk.filesIn(folder, isSourceFile));
  const wiring = [INIT_SUFFIX, basename(routesPath(options))];
  return [
    ...left("interface", options.srcFolder, sourcesIn(sourceFolders(options, disk))),
    ...left("controller", dstFolder, ownFilesBelow(dstFolder, wiring, disk)),
    ...(sdkPath === undefined
      ? []
      : left("sdk", sdkPath, sourcesIn([sdkPath, join(sdkPath, CORE_FOLDER)]))),
  ];
}

/** Wanted still or not. What comes from an import is shared, and is owned once no other run's needs it. */
export function ownedByPb(options: PbOptions, disk: Disk): string[] {
  const wiring = [GRPC_SUFFIX, basename(servicesPath(options))];
  const all = ownFilesBelow(options.apiFolder, [PB_SUFFIX], disk);
  const own = new Set(all.filter((path) => isOwned(path, "messages", options, disk)));

  const others = new Set(all.filter((path) => roleOf(path, disk) === "messages" && !own.has(path)));
  for (const path of others) {
    const stems = importedProtos(path, disk.read(path)?.text ?? "");
    for (const stem of stems) others.add(stem + PB_SUFFIX);
  }
  return [
    ...own,
    ...all.filter((path) => roleOf(path, disk) === "import" && !others.has(path)),
    ...ownFilesBelow(options.dstFolder, wiring, disk).filter((path) =>
      isOwned(path, "services", options, disk),
    ),
  ];
}

/** Whether a former module's shared file is as it was written, and the last thing in its folder. */
export function isLeftEmpty(
  untouched: Draft,
  leaves: (path: string) => boolean,
  disk: Disk,
): boolean {
  const { path } = untouched;
  const folder = dirname(path);
  const remaining = disk
    .filesIn(folder, (name) => name !== basename(path))
    .filter((file) => !leaves(file));
  return remaining.length === 0 && isAsWritten(untouched, disk);
}

/** Whether a file of the user's is still the draft, however it is formatted. */
export function isAsWritten({ path, code }: Draft, disk: Disk): boolean {
  const essence = (text: string): string =>
    text.replace(/[\s;]|,(?=\s*\))/g, "").replaceAll("'", '"');
  const text = disk.read(path)?.text;
  return text !== undefined && essence(text) === essence(code);
}
