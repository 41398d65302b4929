// The facts that a run rested on, as it left them.
import { dirname } from "node:path";
import { isInstalled, isWithin } from "../model/paths.js";
import type { Disk } from "../read/disk.js";
import { type Fact, FACT, pathsOf } from "../read/facts.js";

export type Upset = "none" | "one save" | "upheaval";

export class Snapshot {
  readonly facts: ReadonlySet<Fact>;
  readonly #fingerprints = new Map<Fact, string>();
  readonly #disk: Disk;

  /** After a run that `wrote`, another is due if the first said that one might have more to do. */
  constructor(facts: ReadonlySet<Fact>, disk: Disk, wrote = false) {
    this.facts = facts;
    this.#disk = disk;
    for (const fact of facts) {
      if (wrote || fact !== FACT.unsettled) this.#fingerprints.set(fact, fingerprintOn(disk, fact));
    }
  }

  /**
   * A file that has gone or is empty may be in the middle of being saved, and many changes at once
   * may be the first of a checkout's. Acting on either could put a stub in the place of a handler.
   */
  compare(disk: Disk): Upset {
    const changed = [...this.#fingerprints].filter(
      ([fact, before]) => fingerprintOn(disk, fact) !== before,
    );
    const [[fact] = [], another] = changed;
    if (fact === undefined) return "none";
    const isWhole =
      fact.startsWith(FACT.file) && orElse(() => disk.read(fact.slice(1))?.text.trim(), "");
    return isWhole && !another ? "one save" : "upheaval";
  }

  /** Those in which a fact could change, less installed packages and what is above the project. */
  folders(root: string): string[] {
    const files = pathsOf(this.facts, FACT.file).filter((path) => !isInstalled(path));
    const wanted = new Set([root, ...files.map(dirname), ...pathsOf(this.facts, FACT.listing)]);
    const folders = new Set<string>();
    for (let folder of wanted) {
      // One that is not there yet will show in the nearest that is.
      while (!orElse(() => this.#disk.list(folder), undefined) && dirname(folder) !== folder) {
        folder = dirname(folder);
      }
      if (!isInstalled(`${folder}/`) && (folder === root || !isWithin(folder, root))) {
        folders.add(folder);
      }
    }
    return [...folders];
  }
}

function fingerprintOn(disk: Disk, fact: Fact): string {
  return orElse(() => disk.fingerprint(fact), "unreadable");
}

function orElse<Value>(read: () => Value, fallback: Value): Value {
  try {
    return read();
  } catch {
    return fallback;
  }
}
