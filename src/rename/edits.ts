import type { Position } from "../model/diagnostic.js";
import { groupBy } from "../model/group.js";
import type { Disk } from "../read/disk.js";

export interface Edit extends Position {
  readonly text: string;
}

/** Each edited file's new text. An edit that is given twice is made once. */
export function applyEdits(edits: readonly Edit[], disk: Disk): Map<string, string> {
  const files = [...groupBy(edits, ({ file }) => file)].map(([file, own]) => {
    const distinct = new Map(own.map((edit) => [`${edit.start} ${edit.end}`, edit]));
    const text = [...distinct.values()]
      .sort((a, b) => b.start - a.start || b.end - a.end)
      .reduce(
        (before, edit) => before.slice(0, edit.start) + edit.text + before.slice(edit.end),
        disk.read(file)?.text ?? "",
      );
    return [file, text] as const;
  });
  return new Map(files);
}
