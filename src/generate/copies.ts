// Generated files that the user has copied or moved. gfgen neither removes nor overwrites one.
import { basename, dirname } from "node:path";
import type { Diagnostics } from "../model/diagnostic.js";
import { isGenerated, originOf } from "../model/header.js";
import { withLineEnds } from "../model/line-ends.js";
import { looksLikeVersion } from "../model/names.js";
import type { Draft, Output } from "../model/output.js";
import { isSourceFile } from "../model/paths.js";
import type { Disk } from "../read/disk.js";
import type { HeaderPaths } from "./header-paths.js";

const DEFINITION = /^export (?:interface|type) \w+Req\b/m;

export interface Unwanted {
  /** The files that gfgen wrote, which can be removed. */
  readonly leftovers: string[];
  readonly copies: string[];
}

interface Written {
  /** The files that the run writes once for each module. */
  readonly moduleFiles: readonly string[];
  readonly output: Output;
}

/** Sorts the files that have a header and that the run does not write. */
export function sortUnwanted(
  paths: readonly string[],
  headerPaths: HeaderPaths,
  { moduleFiles, output }: Written,
  disk: Disk,
): Unwanted {
  const isLeftover = (path: string): boolean => {
    const written = headerPaths(path);
    // Where case is ignored, a folder keeps its first spelling after its module is renamed.
    if (written.some((one) => one === path || disk.realPath(one) === path)) return true;
    // Renaming a folder takes the generated files in it along.
    const original = written.find((one) => basename(one) === basename(path));
    if (original === undefined || disk.exists(original)) return false;
    const textOf = (text: string): string => withLineEnds(text, "\n");
    return (
      moduleFiles.some((one) => dirname(one) === dirname(path) && !disk.exists(one)) ||
      isVersionOfNewModule(dirname(path), disk) ||
      textOf(output.get(original) ?? "") === textOf(disk.read(path)?.text ?? "")
    );
  };
  const leftovers = new Set(paths.filter(isLeftover));
  return { leftovers: [...leftovers], copies: paths.filter((path) => !leftovers.has(path)) };
}

/** Whether a folder has definitions that `gen ctrl` has yet to see. A *.pb.ts file may be among them. */
function isVersionOfNewModule(folder: string, disk: Disk): boolean {
  const textsIn = (one: string): string[] =>
    disk.filesIn(one, isSourceFile).map((path) => disk.read(path)?.text ?? "");
  const module = `/${basename(dirname(folder))}`;
  return (
    looksLikeVersion(basename(folder)) &&
    textsIn(folder).some((text) => !isGenerated(text) && DEFINITION.test(text)) &&
    !textsIn(dirname(folder)).some((text) => originOf(text)?.source.endsWith(module))
  );
}

export function warnOfCopy(path: string, diagnostics: Diagnostics): void {
  diagnostics.add({
    code: "copied-file",
    message: "this file has a generated header, but looks copied or moved here, so it stays",
    at: path,
    help: "delete the header's two lines to keep it as your own, or delete the file",
  });
}

/** Reports an edited copy of one generated file that is where another has to go. */
export function checkNotCopies(
  drafts: readonly Draft[],
  headerPaths: HeaderPaths,
  disk: Disk,
  diagnostics: Diagnostics,
): void {
  const textOf = (path: string): string => disk.read(path)?.text ?? "";
  for (const draft of drafts) {
    if (draft.kind !== "generated") continue;
    const { path } = draft;
    const source = originOf(textOf(path))?.source;
    if (source === undefined || source === draft.origin.source) continue;
    const originals = headerPaths(path).filter((one) => originOf(textOf(one))?.source === source);
    if (originals.length === 0 || originals.some((one) => textOf(one) === textOf(path))) continue;
    diagnostics.add({
      code: "file-conflict",
      message: `gfgen needs to write this file, but it is an edited copy of the one for ${source}`,
      at: path,
      help: "move, rename or delete it",
    });
  }
}
