import { Disk, type Listing } from "./disk.js";
import type { TextFile } from "./encoding.js";
import { type Fact, FACT } from "./facts.js";

/** Keeps a list of all that is asked of another view, which is what a result depends on. */
export class RecordingDisk extends Disk {
  readonly derived: Map<string, unknown>;
  readonly base: Disk;
  readonly facts = new Set<Fact>();

  constructor(base: Disk) {
    super();
    this.base = base;
    this.derived = base.derived;
  }

  read(path: string): TextFile | undefined {
    this.facts.add(FACT.file + path);
    return this.base.read(path);
  }

  fileFingerprint(path: string): string {
    this.facts.add(FACT.file + path);
    return this.base.fileFingerprint(path);
  }

  list(folder: string): Listing | undefined {
    this.facts.add(FACT.listing + folder);
    return this.base.list(folder);
  }

  override settingsIn(folder: string): string[] {
    this.facts.add(FACT.settings + folder);
    return this.base.settingsIn(folder);
  }

  override findBelow(root: string, endings: readonly string[]): string[] {
    this.facts.add(FACT.found + [root, ...endings].join("\0"));
    return this.base.listBelow(root, endings);
  }

  override findIgnoringCase(path: string): string | undefined {
    this.facts.add(FACT.namesake + path);
    return this.base.findIgnoringCase(path);
  }

  realPath(path: string): string {
    this.facts.add(FACT.realPath + path);
    return this.base.realPath(path);
  }

  resolve(from: string, specifier: string, conditions?: readonly string[]): string | undefined {
    this.facts.add(FACT.module + [from, specifier, ...(conditions ?? [])].join("\0"));
    return this.base.resolve(from, specifier, conditions);
  }

  override fingerprint(fact: Fact): string {
    // The record of a whole run needs the folders themselves, to watch and to sweep.
    if (fact.startsWith(FACT.found)) return super.fingerprint(fact);
    this.facts.add(fact);
    return this.base.fingerprint(fact);
  }

  note(fact: Fact): void {
    if (this.facts.size < this.facts.add(fact).size) this.base.note(fact);
  }
}

interface Derived<Value> {
  readonly value: Value;
  readonly facts: ReadonlySet<Fact>;
  /** The last to be told of them, which mostly asks again at once. */
  told: Disk;
}

/** Works something out once for a view, and tells each one who asks what it depends on. */
export function derive<Value>(disk: Disk, key: string, compute: (disk: Disk) => Value): Value {
  let known = disk.derived.get(key) as Derived<Value> | undefined;
  if (!known) {
    const recording = new RecordingDisk(disk);
    known = { value: compute(recording), facts: recording.facts, told: disk };
    disk.derived.set(key, known);
  } else if (known.told !== disk) {
    for (const fact of known.facts) disk.note(fact);
    known.told = disk;
  }
  return known.value;
}
