import {
  type Dirent,
  readdirSync,
  readFileSync,
  realpathSync,
  type Stats,
  statSync,
} from "node:fs";
import { sep } from "node:path";
import { isInstalled } from "../model/paths.js";
import { childOf, Disk, ifPresent, type Listing } from "./disk.js";
import { decodeText, isPlainUtf8, LARGEST_SOURCE, type TextFile } from "./encoding.js";
import { type Fact, FACT, fingerprintOf } from "./facts.js";
import { NativeResolver } from "./native-resolver.js";
import { Stamps } from "./stamps.js";

export class RealDisk extends Disk {
  readonly derived = new Map<string, unknown>();
  readonly #stamps: Stamps;
  readonly #since = Date.now();
  readonly #files = new Map<string, TextFile | undefined>();
  readonly #fingerprints = new Map<string, string>();
  readonly #listings = new Map<string, Listing | undefined>();
  readonly #realPaths = new Map<string, string>();
  /** A run asks after most facts several times. */
  readonly #facts = new Map<Fact, string>();
  readonly #resolver = new NativeResolver();

  constructor(stamps: Stamps = new Stamps()) {
    super();
    this.#stamps = stamps;
  }

  read(path: string): TextFile | undefined {
    if (this.#files.has(path)) return this.#files.get(path);
    const file = this.#load(path, statOf(path));
    this.#files.set(path, file);
    const told = this.#fingerprints.get(path);
    // It changed in mid-run, so nothing that this run made of it may be remembered.
    if (told !== undefined && told !== fingerprintOf(file)) {
      this.#fingerprints.set(path, "changed");
      this.#facts.delete(FACT.file + path);
    }
    return file;
  }

  fileFingerprint(path: string): string {
    let fingerprint = this.#fingerprints.get(path);
    if (fingerprint === undefined) {
      if (!this.#files.has(path)) {
        const stats = statOf(path);
        fingerprint = stats && this.#stamps.fingerprintOf(path, stats);
        if (fingerprint === undefined) this.#files.set(path, this.#load(path, stats));
      }
      this.#fingerprints.set(path, (fingerprint ??= fingerprintOf(this.#files.get(path))));
    }
    return fingerprint;
  }

  override fingerprint(fact: Fact): string {
    let fingerprint = this.#facts.get(fact);
    if (fingerprint === undefined) {
      fingerprint = super.fingerprint(fact);
      if (fact !== FACT.unsettled) this.#facts.set(fact, fingerprint);
    }
    return fingerprint;
  }

  list(folder: string): Listing | undefined {
    if (!this.#listings.has(folder)) {
      const entries = ifPresent(() => readdirSync(folder, { withFileTypes: true }));
      this.#listings.set(folder, entries && sortEntries(folder, entries));
    }
    return this.#listings.get(folder);
  }

  realPath(path: string): string {
    const real = this.#realPaths.get(path) ?? ifPresent(() => realpathSync.native(path)) ?? path;
    this.#realPaths.set(path, real);
    return real;
  }

  resolve(from: string, specifier: string, conditions?: readonly string[]): string | undefined {
    return this.#resolver.resolve(from, specifier, conditions);
  }

  note(): void {}

  /** A new view that takes over what this one has seen, but for these folders and what is right in them. */
  except(folders: ReadonlySet<string>): RealDisk {
    const next = new RealDisk(this.#stamps);
    const copy = <Value>(from: Map<string, Value>, to: Map<string, Value>): void => {
      for (const [path, value] of from) {
        if (!folders.has(path) && !folders.has(path.slice(0, path.lastIndexOf(sep)))) {
          to.set(path, value);
        }
      }
    };
    copy(this.#files, next.#files);
    copy(this.#fingerprints, next.#fingerprints);
    copy(this.#listings, next.#listings);
    copy(this.#realPaths, next.#realPaths);
    return next;
  }

  #load(path: string, stats: Stats | undefined): TextFile | undefined {
    if (!stats?.isFile()) return undefined;
    // Whoever wants a file this large for its meaning will refuse it.
    if (stats.size > 10 * LARGEST_SOURCE && !isInstalled(path)) {
      return { text: `${stats.size} bytes`, encoding: "unknown", size: stats.size };
    }
    const file = this.#stamps.fileAt(path, stats) ?? ifPresent(() => readText(path, stats.size));
    if (file) this.#stamps.learn(path, stats, file, this.#since);
    return file;
  }
}

/** Node reads UTF-8 in one native call, and any other encoding shows in the result. */
function readText(path: string, size: number): TextFile {
  const text = readFileSync(path, { encoding: "utf8" });
  return isPlainUtf8(text) ? { text, encoding: "utf8", size } : decodeText(readFileSync(path));
}

/** Without an exception for a missing file, which would cost more than the call. */
export function statOf(path: string): Stats | undefined {
  return ifPresent(() => statSync(path, { throwIfNoEntry: false }));
}

function sortEntries(folder: string, entries: readonly Dirent[]): Listing {
  const files: string[] = [];
  const folders: string[] = [];
  const links: string[] = [];
  for (const entry of entries) {
    const kind = entry.isSymbolicLink() ? statOf(childOf(folder, entry.name)) : entry;
    if (kind?.isFile()) files.push(entry.name);
    else if (kind?.isDirectory()) folders.push(entry.name);
    if (kind !== entry && kind?.isDirectory() && entry.name !== "node_modules") {
      links.push(entry.name);
    }
  }
  return { files: files.sort(), folders: folders.sort(), links: links.sort() };
}
