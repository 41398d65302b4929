import { basename, dirname } from "node:path";
import { isGenerated } from "../model/header.js";
import { lineEndOf, withLineEnds } from "../model/line-ends.js";
import type { Output } from "../model/output.js";
import { childOf, Disk, type Listing } from "./disk.js";
import type { TextFile } from "./encoding.js";
import { type Fact, FACT, fingerprintOf } from "./facts.js";

/** What output does to one folder's entries: true for one that is there, false for one that goes. */
interface Edits {
  readonly files: Map<string, boolean>;
  readonly folders: Set<string>;
}

/** A run plans each file several times over, and one object for it is fingerprinted only once. */
const lastPlanned = new Map<
  string,
  { text: string; before: TextFile | undefined; file: TextFile }
>();

/** The disk as it will be once some output is written. */
export class PlannedDisk extends Disk {
  readonly derived = new Map<string, unknown>();
  readonly #base: Disk;
  readonly #output: Output;
  readonly #edits = new Map<string, Edits>();

  readonly #listings = new Map<string, Listing | undefined>();

  constructor(base: Disk, output: Output) {
    super();
    this.#base = base;
    this.#output = new Map(output);
    for (const [path, text] of output) {
      this.#editsOf(dirname(path)).files.set(basename(path), text !== null);
    }
  }

  read(path: string): TextFile | undefined {
    const text = this.#output.get(path);
    if (text === undefined) return this.#base.read(path);
    const before = this.#base.read(path);
    if (text === null) return undefined;
    const last = lastPlanned.get(path);
    if (last?.text === text && last.before === before) return last.file;
    const file = asSaved(text, before);
    lastPlanned.set(path, { text, before, file });
    return file;
  }

  fileFingerprint(path: string): string {
    return this.#output.has(path)
      ? fingerprintOf(this.read(path))
      : this.#base.fileFingerprint(path);
  }

  list(folder: string): Listing | undefined {
    const before = this.#base.list(folder);
    const edits = this.#edits.get(folder);
    if (!edits) return before;
    if (!this.#listings.has(folder)) {
      this.#listings.set(folder, this.#edited(folder, before, edits));
    }
    return this.#listings.get(folder);
  }

  /** Without listing the folder, or whatever records the base would depend on all that is in it. */
  override findIgnoringCase(path: string): string | undefined {
    const found = this.#output.get(path) ? path : this.#base.findIgnoringCase(path);
    return found !== undefined && this.#output.get(found) === null ? undefined : found;
  }

  /** No output is a config file. */
  override settingsIn(folder: string): string[] {
    return this.#base.settingsIn(folder);
  }

  realPath(path: string): string {
    return this.#base.realPath(path);
  }

  resolve(from: string, specifier: string, conditions?: readonly string[]): string | undefined {
    return this.#base.resolve(from, specifier, conditions);
  }

  override fingerprint(fact: Fact): string {
    const [kind, path] = [fact.charAt(0), fact.slice(1)];
    const isPlanned =
      kind === FACT.namesake ||
      kind === FACT.found ||
      (kind === FACT.file
        ? this.#output.has(path)
        : kind === FACT.listing && this.#edits.has(path));
    return isPlanned ? super.fingerprint(fact) : this.#base.fingerprint(fact);
  }

  note(fact: Fact): void {
    this.#base.note(fact);
  }

  #editsOf(folder: string): Edits {
    let edits = this.#edits.get(folder);
    if (!edits) {
      this.#edits.set(folder, (edits = { files: new Map(), folders: new Set() }));
      if (dirname(folder) !== folder) this.#editsOf(dirname(folder)).folders.add(basename(folder));
    }
    return edits;
  }

  /** As in writing, a folder goes with the last of its files. */
  #edited(folder: string, before: Listing | undefined, edits: Edits): Listing | undefined {
    const [files, folders] = [new Set(before?.files), new Set(before?.folders)];
    const place = (names: Set<string>, name: string, isThere: boolean): unknown =>
      isThere ? names.add(name) : names.delete(name);
    for (const [name, isThere] of edits.files) place(files, name, isThere);
    for (const name of edits.folders) {
      place(folders, name, this.list(childOf(folder, name)) !== undefined);
    }
    if (files.size + folders.size === 0 && (edits.files.size > 0 || !before)) return undefined;
    return { files: [...files].sort(), folders: [...folders].sort(), links: before?.links ?? [] };
  }
}

/** A file keeps its encoding, and a generated one the line ends that a checkout gave it. */
function asSaved(text: string, before: TextFile | undefined): TextFile {
  const saved = before && isGenerated(text) ? withLineEnds(text, lineEndOf(before.text)) : text;
  if (before?.text === saved) return before;
  return { text: saved, encoding: before?.encoding ?? "utf8", size: saved.length };
}
