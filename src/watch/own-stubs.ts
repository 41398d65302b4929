// The stubs that this watcher wrote. One that nobody has touched is the watcher's to take back, which
// is what keeps a name that was saved half typed from leaving a file behind.
import { basename, dirname } from "node:path";
import type { Plan } from "../generate/plan.js";
import type { Diagnostic } from "../model/diagnostic.js";
import { isGenerated } from "../model/header.js";
import type { Output } from "../model/output.js";
import { isSourceFile } from "../model/paths.js";
import { withoutMarks } from "../model/stub-marks.js";
import type { Disk } from "../read/disk.js";
import type { Change } from "../sync/changes.js";

interface Written {
  readonly text: string;
  /** What the file held before the watcher added to it. Null if the watcher made it. */
  readonly original: string | null;
}

const UNWANTED: readonly Diagnostic["code"][] = [
  "orphan-handler",
  "stale-handler",
  "stale-import",
  "duplicate-handler",
];

export class OwnStubs {
  readonly #written = new Map<string, Written>();

  remember(changes: readonly Change[]): void {
    for (const { path, before, after } of changes) {
      if (!after || isGenerated(after.text)) {
        this.#written.delete(path);
        continue;
      }
      const earlier = this.#written.get(path);
      // The mark that an older stub was given is not to be taken back.
      if (!earlier && before && withoutMarks(after.text) === withoutMarks(before.text)) continue;
      const original =
        earlier && before && isUntouched(earlier, before.text)
          ? earlier.original
          : (before?.text ?? null);
      if (after.text === original) this.#written.delete(path);
      else this.#written.set(path, { text: after.text, original });
    }
  }

  /**
   * The files that a plan complains of, as they were before the watcher wrote to them. A run that
   * starts from these writes again whatever stub in them is still needed.
   */
  litterFor({ diagnostics, before: disk }: Plan): Output {
    const litter = new Map<string, string | null>();
    const takeBack = (path: string): void => {
      const written = this.#written.get(path);
      const text = written && disk.read(path)?.text;
      if (
        written &&
        text !== undefined &&
        isUntouched(written, text) &&
        !(written.original === null && isImported(path, disk))
      ) {
        litter.set(path, written.original);
      }
    };
    for (const { code, at, related } of diagnostics) {
      if (UNWANTED.includes(code)) {
        for (const place of [at, related]) if (typeof place === "object") takeBack(place.file);
      }
    }
    for (const folder of new Set([...litter.keys()].map(dirname))) {
      const shared = `${basename(folder)}.ts`;
      const isStaying = (path: string): boolean =>
        litter.get(path) !== null && !isGenerated(disk.read(path)?.text ?? "");
      if (!disk.filesIn(folder, (name) => name !== shared).some(isStaying)) {
        disk.filesIn(folder, (name) => name === shared).forEach(takeBack);
      }
    }
    return litter;
  }
}

/** A file that the watcher made may since have been formatted on saving. */
function isUntouched({ text: written, original }: Written, text: string): boolean {
  const essence = (code: string): string => code.replace(/[\s;,'"]/g, "");
  return text === written || (original === null && essence(text) === essence(written));
}

/** Whether a file of the user's beside it names it, and would not compile without it. */
function isImported(path: string, disk: Disk): boolean {
  const specifiers = ["", ".js", ".ts"].map(
    (extension) => `./${basename(path, ".ts")}${extension}`,
  );
  return disk.filesIn(dirname(path), isSourceFile).some((other) => {
    const text = disk.read(other)?.text ?? "";
    return !isGenerated(text) && text.split(/["']/).some((piece) => specifiers.includes(piece));
  });
}
