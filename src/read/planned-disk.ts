import { basename, dirname } from "node:path";
import { compareText } from "../model/names.js";
import type { Output } from "../model/output.js";
import { isWithin, relativePath } from "../model/paths.js";
import { Disk, type Listing } from "./disk.js";
import type { TextFile } from "./encoding.js";

/** The disk as it will be once some output is written, for a run that builds on an earlier one. */
export class PlannedDisk extends Disk {
  readonly #actual: Disk;
  readonly #output: Output;
  readonly #listings = new Map<string, Listing | undefined>();

  constructor(actual: Disk, output: Output) {
    super();
    this.#actual = actual;
    this.#output = new Map(output);
  }

  override read(path: string): TextFile | undefined {
    const text = this.#output.get(path);
    if (text === undefined) return this.#actual.read(path);
    return text === null ? undefined : { text, encoding: "utf8" };
  }

  override list(folder: string): Listing | undefined {
    if (!this.#listings.has(folder)) this.#listings.set(folder, this.#planned(folder));
    return this.#listings.get(folder);
  }

  #planned(folder: string): Listing | undefined {
    const actual = this.#actual.list(folder);
    const below = [...this.#output].filter(
      ([path]) => path.startsWith(folder) && path !== folder && isWithin(folder, path),
    );
    if (below.length === 0) return actual;

    const [files, folders] = [new Set(actual?.files), new Set(actual?.folders)];
    for (const [path, text] of below) {
      if (dirname(path) !== folder) folders.add(relativePath(folder, path).replace(/\/.*/s, ""));
      else if (text === null) files.delete(basename(path));
      else files.add(basename(path));
    }
    return { files: [...files].sort(compareText), folders: [...folders].sort(compareText) };
  }
}
