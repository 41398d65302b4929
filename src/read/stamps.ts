// What a file held when it last had a given size, inode and times, so that it need not be read again.
import type { Stats } from "node:fs";
import { encodeText, type TextFile } from "./encoding.js";
import { fingerprintOf } from "./facts.js";

export type SavedStamp = readonly [
  size: number,
  inode: number,
  modified: number,
  changed: number,
  fingerprint: string,
];

interface Known {
  readonly stamp: SavedStamp;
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

  recall(
    path: string,
    { size, ino, mtimeMs, ctimeMs }: Stats,
  ): { fingerprint: string; file: TextFile | undefined } | undefined {
    this.#asked.add(path);
    const known = this.#known.get(path);
    if (!known) return undefined;
    const { stamp, file } = known;
    const isSame =
      stamp[0] === size && stamp[1] === ino && stamp[2] === mtimeMs && stamp[3] === ctimeMs;
    return isSame ? { fingerprint: stamp[4], file } : undefined;
  }

  /** `stats` are from before the file was read, and `since` is a time before that. */
  learn(path: string, stats: Stats, file: TextFile, since: number): void {
    const { size, ino, mtimeMs, ctimeMs } = stats;
    const tick = ctimeMs % 1000 === 0 ? CLOCK_TICK.wholeSeconds : CLOCK_TICK.fine;
    if (Math.max(mtimeMs, ctimeMs) + tick > since) return;
    this.#learnt ||= !this.recall(path, stats);
    this.#known.set(path, { stamp: [size, ino, mtimeMs, ctimeMs, fingerprintOf(file)], file });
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
    for (const [path, { stamp }] of this.#known) {
      if (!isCrowded || this.#asked.has(path)) saved[path] = stamp;
    }
    return saved;
  }
}
