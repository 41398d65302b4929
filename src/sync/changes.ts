// Compares what was generated with what is on disk.
import { isGenerated } from "../model/header.js";
import { compareText } from "../model/names.js";
import type { Output } from "../model/output.js";
import type { Disk } from "../read/disk.js";
import type { TextFile } from "../read/encoding.js";
import { lineEndOf, withLineEnds } from "./line-ends.js";

export interface Change {
  readonly path: string;
  /** Undefined for a file to create. */
  readonly before: TextFile | undefined;
  /** Undefined for a file to remove. */
  readonly after: TextFile | undefined;
}

export function changesFor(output: Output, disk: Disk): Change[] {
  return [...output]
    .map(([path, text]) => {
      const before = disk.read(path);
      return { path, before, after: text === null ? undefined : asSaved(text, before) };
    })
    .filter(({ before, after }) => before?.text !== after?.text)
    .sort((a, b) => compareText(a.path, b.path));
}

/** A file keeps its encoding, and a generated one the line ends that a checkout gave it. */
function asSaved(text: string, before: TextFile | undefined): TextFile {
  if (!before) return { text, encoding: "utf8" };
  return {
    text: isGenerated(text) ? withLineEnds(text, lineEndOf(before.text)) : text,
    encoding: before.encoding,
  };
}
