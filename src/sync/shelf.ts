// Results that hold for as long as the facts that they came from do.
import type { Output } from "../model/output.js";
import type { Disk } from "../read/disk.js";
import { digestOf, type Fact, FACT } from "../read/facts.js";
import { PlannedDisk } from "../read/planned-disk.js";
import type { RecordingDisk } from "../read/recording-disk.js";

/**
 * An entry holds no output. It says that, on a disk where its facts have this digest, the work
 * would change no file, and would give this value.
 */
export interface Entry {
  readonly facts: readonly Fact[];
  readonly digest: string;
  readonly value: unknown;
}

export class Shelf {
  /** A digest is worked out when it is first needed, which a watcher's report does not wait for. */
  readonly #entries: Map<string, Entry | (() => Entry)>;
  readonly #asked = new Set<string>();

  #changed = false;

  constructor(saved: readonly (readonly [string, Entry])[] = []) {
    this.#entries = new Map(saved);
  }

  recall<Value>(key: string, disk: Disk): Value | undefined {
    this.#asked.add(key);
    const entry = this.#entry(key);
    return entry && holds(entry, disk) ? (entry.value as Value) : undefined;
  }

  /** `value` must survive JSON. `output` is all that the work would write, changed or not. */
  keep(key: string, value: unknown, recording: RecordingDisk, output: Output): void {
    for (const [path, text] of output) {
      recording.note(FACT.file + path);
      // That the file is there says as much.
      if (text !== null) recording.facts.delete(FACT.namesake + path);
    }
    const facts = [...recording.facts];

    const { base } = recording;
    this.#asked.add(key);
    this.#entries.set(key, () => ({
      facts,
      digest: digestOn(new PlannedDisk(base, output), facts),
      value,
    }));
    this.#changed = true;
  }

  /** Undefined if nothing is new. What was not asked for since the last time is dropped. */
  toSave(): [string, Entry][] | undefined {
    if (!this.#changed) return undefined;
    for (const key of this.#entries.keys()) if (!this.#asked.has(key)) this.#entries.delete(key);
    this.#asked.clear();
    this.#changed = false;
    return [...this.#entries.keys()].map((key) => [key, this.#entry(key) as Entry]);
  }

  #entry(key: string): Entry | undefined {
    const entry = this.#entries.get(key);
    if (typeof entry !== "function") return entry;
    const settled = entry();
    this.#entries.set(key, settled);
    return settled;
  }
}

function holds({ facts, digest }: Entry, disk: Disk): boolean {
  try {
    return digestOn(disk, facts) === digest;
  } catch {
    // A file that can no longer be read is for the work itself to report, if it still needs it.
    return false;
  }
}

function digestOn(disk: Disk, facts: readonly Fact[]): string {
  return digestOf(facts.map((fact) => disk.fingerprint(fact)).join("\0"));
}
