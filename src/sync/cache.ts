// What runs remember, under node_modules/.cache/gfgen. Whatever goes wrong with it costs only time.
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Disk } from "../read/disk.js";
import { digestOf } from "../read/facts.js";
import { RealDisk, statOf } from "../read/real-disk.js";
import { type SavedStamp, Stamps } from "../read/stamps.js";
import { CacheFiles } from "./cache-files.js";
import type { Change } from "./changes.js";
import { type Entry, Shelf } from "./shelf.js";

const STAMPS = "stamps";

export class Cache {
  readonly #files: CacheFiles;
  readonly #stamps: Stamps;
  readonly #shelves = new Map<string, Shelf>();
  readonly #tool: string;

  constructor(root: string) {
    this.#files = new CacheFiles(root);
    this.#stamps = new Stamps(
      this.#load(STAMPS, STAMPS_FORMAT) as Record<string, SavedStamp> | undefined,
    );
    this.#tool = toolFingerprint(root, this.disk());
  }

  /** A new view of the disk, which reads only the files that may have changed. */
  disk(): RealDisk {
    return new RealDisk(this.#stamps);
  }

  /** `key` is all that the results depend on, apart from the disk and gfgen itself. */
  shelf(key: unknown): Shelf {
    const name = digestOf(
      JSON.stringify(key, (_, value: unknown) => (value instanceof Map ? [...value] : value)),
    );
    const shelf =
      this.#shelves.get(name) ??
      new Shelf(this.#load(name, this.#tool) as [string, Entry][] | undefined);
    this.#shelves.set(name, shelf);
    return shelf;
  }

  /** `changes` have just been written, and the next run need not read them back. */
  save(changes: readonly Change[]): void {
    for (const { path, after } of changes) {
      const stats = after && statOf(path);
      if (stats) this.#stamps.learnWritten(path, stats, after);
    }
    for (const [name, shelf] of this.#shelves) this.#store(name, this.#tool, shelf.toSave());
    this.#store(STAMPS, STAMPS_FORMAT, this.#stamps.toSave());
  }

  #load(name: string, salt: string): unknown {
    const json = this.#files.load(name, salt);
    return json && JSON.parse(json.toString());
  }

  #store(name: string, salt: string, value: unknown): void {
    if (value !== undefined) this.#files.store(name, salt, Buffer.from(JSON.stringify(value)));
  }
}

/** To be changed with the meaning of a stamp or of a file's fingerprint. */
const STAMPS_FORMAT = "2";

/** The project's place, Node's version, gfgen's own code, and each package that it depends on. */
function toolFingerprint(root: string, disk: Disk): string {
  const home = fileURLToPath(new URL("../..", import.meta.url));
  const manifest = disk.read(join(home, "package.json"))?.text ?? "{}";
  const { dependencies = {} } = JSON.parse(manifest) as { dependencies?: object };
  const installed = (name: string, folder: string): string =>
    disk.fileFingerprint(join(folder, "node_modules", name, "package.json")) ||
    (dirname(folder) === folder ? "" : installed(name, dirname(folder)));
  const packages = Object.keys(dependencies).map((name) => installed(name, home));
  return [
    root,
    process.version,
    disk.fileFingerprint(join(home, "dist/build-id")),
    ...packages,
  ].join();
}
