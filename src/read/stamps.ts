// What a file held when it last had a given size, inode and times, so that it need not be read again.
import type { Stats } from "node:fs";
import { encodeText, type TextFile } from "./encoding.js";
import { fingerprintOf } from "./facts.js";

type Stamp = readonly [size: number, inode: number, modified: number, changed: number];
export type SavedStamp = readonly [...Stamp, fingerprint: string];

/** A file's fingerprint is worked out only if it is asked for, which `--check` mostly does not. */
interface Known {
  readonly stamp: Stamp | SavedStamp;
  /** Undefined for what an earlier process learnt. */
  readonly file?: TextFile;
}

/** A second write this soon after the first, in milliseconds, may leave the file's times the same. */
const CLOCK_TICK = { fine: 50, wholeSeconds: 2500 };

export class Stamps {
  readonly #known = new Map<string, Known>();
  readonly #asked = new Set<string>();
  #learnt = false;

  constructor(saved: Readonly<Record<string, SavedStamp>> = {}) {
    for (const path in saved) this.#known.set(path, { stamp: saved[path] as SavedStamp });
  }

  fingerprintOf(path: string, stats: Stats): string | undefined {
    const known = this.#recall(path, stats);
    return known && (known.stamp[4] ?? fingerprintOf(known.file));
  }

  /** Only one that this process has read. */
  fileAt(path: string, stats: Stats): TextFile | undefined {
    return this.#recall(path, stats)?.file;
  }

  /** `stats` are from before the file was read, and `since` is a time before that. */
  learn(path: string, stats: Stats, file: TextFile, since: number): void {
    const { size, ino, mtimeMs, ctimeMs } = stats;
    const tick = ctimeMs % 1000 === 0 ? CLOCK_TICK.wholeSeconds : CLOCK_TICK.fine;
    if (Math.max(mtimeMs, ctimeMs) + tick > since) return;
    this.#learnt ||= !this.#recall(path, stats);
    this.#known.set(path, { stamp: [size, ino, mtimeMs, ctimeMs], file });
  }

  /** A file that was renamed into place after it was written would show any later write at once. */
  learnWritten(path: string, { size, ino, mtimeMs, ctimeMs }: Stats, file: TextFile): void {
    if (mtimeMs >= ctimeMs || size !== Buffer.byteLength(encodeText(file))) return;
    this.#learnt = true;
    this.#known.set(path, { stamp: [size, ino, mtimeMs, ctimeMs, fingerprintOf(file)] });
  }

  /** Undefined if nothing was learnt since it was last asked for. */
  toSave(): Record<string, SavedStamp> | undefined {
    if (!this.#learnt) return undefined;
    this.#learnt = false;
    // Other commands' files are kept too, but not all that the project ever had.
    const isCrowded = this.#known.size > 2 * this.#asked.size + 5000;
    const saved: Record<string, SavedStamp> = {};
    for (const [path, { stamp, file }] of this.#known) {
      if (isCrowded && !this.#asked.has(path)) continue;
      saved[path] = stamp.length === 5 ? stamp : [...stamp, fingerprintOf(file)];
    }
    return saved;
  }

  #recall(path: string, { size, ino, mtimeMs, ctimeMs }: Stats): Known | undefined {
    this.#asked.add(path);
    const known = this.#known.get(path);
    if (!known) return undefined;
    const { stamp } = known;
    const isSame =
      stamp[0] === size && stamp[1] === ino && stamp[2] === mtimeMs && stamp[3] === ctimeMs;
    return isSame ? known : undefined;
  }
}
