import { type Dirent, readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import type { Diagnostics } from "../model/diagnostic.js";
import { compareText } from "../model/names.js";
import { decodeText, type TextFile } from "./encoding.js";

export interface Listing {
  readonly files: readonly string[];
  readonly folders: readonly string[];
}

const SKIPPED_FOLDER = /^(?:\.|node_modules$|__(?:tests|mocks|fixtures)__$)/;

/** One run's view of the file system. Each thing is read once, so all stages see the same. */
export class Disk {
  readonly #files = new Map<string, TextFile | undefined>();
  readonly #listings = new Map<string, Listing | undefined>();

  read(path: string): TextFile | undefined {
    if (!this.#files.has(path)) {
      this.#files.set(
        path,
        ifPresent(() => decodeText(readFileSync(path))),
      );
    }
    return this.#files.get(path);
  }

  /**
   * For a file whose meaning matters: text that cannot be decoded is reported, and not returned.
   */
  readSource(path: string, diagnostics: Diagnostics): string | undefined {
    const file = this.read(path);
    if (file?.encoding !== "unknown") return file?.text;
    const start = file.text.indexOf("\uFFFD");
    diagnostics.add({
      code: "bad-encoding",
      message: "this file is not UTF-8, nor UTF-16 with a byte-order mark",
      at: start < 0 || file.text.includes("\0") ? path : { file: path, start, end: start + 1 },
      help: "save it as UTF-8",
    });
    return undefined;
  }

  /** Names in a fixed order, with links followed. Undefined if there is no such folder. */
  list(folder: string): Listing | undefined {
    if (!this.#listings.has(folder)) {
      const entries = ifPresent(() => readdirSync(folder, { withFileTypes: true }));
      this.#listings.set(folder, entries && sortEntries(folder, entries));
    }
    return this.#listings.get(folder);
  }

  /**
   * The path as it is spelled on disk, for a file that some file systems would take for this one.
   */
  findIgnoringCase(path: string): string | undefined {
    const files = this.list(dirname(path))?.files ?? [];
    const name = basename(path);
    const found = files.includes(name)
      ? name
      : files.find((one) => one.toLowerCase() === name.toLowerCase());
    return found && join(dirname(path), found);
  }

  exists(path: string): boolean {
    return this.list(path) !== undefined || this.read(path) !== undefined;
  }

  realPath(path: string): string {
    return ifPresent(() => realpathSync.native(path)) ?? path;
  }

  /** The folder and all below it that can hold a project's own code, parents first. */
  walk(root: string, skips: (folder: string) => boolean = () => false): string[] {
    const below = (folder: string, ancestors: readonly string[]): string[] => {
      const real = this.realPath(folder);
      const listing = ancestors.includes(real) ? undefined : this.list(folder);
      if (!listing) return [];
      const children = listing.folders
        .filter((name) => !SKIPPED_FOLDER.test(name))
        .map((name) => join(folder, name))
        .filter((child) => !skips(child));
      return [folder, ...children.flatMap((child) => below(child, [...ancestors, real]))];
    };
    return below(root, []);
  }

  /** Full paths, without the hidden files that editors leave. */
  filesIn(folder: string, accepts: (name: string) => boolean): string[] {
    return (this.list(folder)?.files ?? [])
      .filter((name) => !name.startsWith(".") && accepts(name))
      .map((name) => join(folder, name));
  }
}

function sortEntries(folder: string, entries: readonly Dirent[]): Listing {
  const files: string[] = [];
  const folders: string[] = [];
  for (const entry of entries) {
    const kind = entry.isSymbolicLink()
      ? ifPresent(() => statSync(join(folder, entry.name)))
      : entry;
    if (kind?.isFile()) files.push(entry.name);
    if (kind?.isDirectory()) folders.push(entry.name);
  }
  return { files: files.sort(compareText), folders: folders.sort(compareText) };
}

/** Undefined where nothing of the kind is at the path. A refusal, such as EACCES, is thrown. */
export function ifPresent<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    const { code = "" } = error as NodeJS.ErrnoException;
    if (["ENOENT", "ENOTDIR", "EISDIR", "ELOOP"].includes(code)) return undefined;
    throw error;
  }
}
