import { basename, dirname, join, relative, sep } from "node:path";
import type { Diagnostics } from "../model/diagnostic.js";
import { isInstalled, isTemporary } from "../model/paths.js";
import { badEncoding, LARGEST_SOURCE, type TextFile } from "./encoding.js";
import { EFFECTS_MARK, type Fact, FACT } from "./facts.js";
import {
  type GlobalEffects,
  globalEffectsOf,
  isDeclarationFile,
  NO_EFFECTS,
} from "./global-effects.js";

export interface Listing {
  readonly files: readonly string[];
  readonly folders: readonly string[];
  /** Those of the folders that are links. */
  readonly links: readonly string[];
}

/** The TypeScript files that are among `roots` or below them, and not below `skipped`. */
export interface FileSet {
  readonly roots: readonly string[];
  readonly skipped: readonly string[];
}

const SKIPPED_FOLDER = /^(?:\.|node_modules$|__(?:tests|mocks|fixtures)__$)/;
const SETTINGS =
  /^(?:package\.(?:json|yaml)|tsconfig\.json|\.editorconfig|\.prettierrc(?:\.\w+)?|prettier\.config\.\w+|\.git|\.hg)$/;

/** One run's view of the file system. Each thing is read once, so all stages see the same. */
export abstract class Disk {
  /** What `derive` has worked out from this view. */
  abstract readonly derived: Map<string, unknown>;

  abstract read(path: string): TextFile | undefined;
  /** Names in a fixed order, with links followed. Undefined if there is no such folder. */
  abstract list(folder: string): Listing | undefined;
  abstract realPath(path: string): string;
  /**
   * Where an import leads. `conditions` choose among a package's `exports`, and leave tsconfig to
   * the caller. Without them any condition will do, and the nearest tsconfig applies.
   */
  abstract resolve(
    from: string,
    specifier: string,
    conditions?: readonly string[],
  ): string | undefined;
  /** Differs whenever the file's text does. It may be known without reading the file. */
  abstract fileFingerprint(path: string): string;
  /** Tells whatever is recording that a result depends on the fact. */
  abstract note(fact: Fact): void;

  /** A folder above the project is looked at only for these, so nothing else in it counts. */
  settingsIn(folder: string): string[] {
    try {
      const { files = [], folders = [] } = this.list(folder) ?? {};
      return files.concat(folders).filter((name) => SETTINGS.test(name));
    } catch {
      // One need not be allowed to list it.
      return [];
    }
  }

  fingerprint(fact: Fact): string {
    const path = fact.slice(1);
    switch (fact.charAt(0)) {
      case FACT.file:
        return this.fileFingerprint(path);
      case FACT.listing:
        return listingFingerprint(this.list(path));
      case FACT.found: {
        const [root = "", ...endings] = path.split("\0");
        return this.listBelow(root, endings).join("\0");
      }
      case FACT.settings:
        return this.settingsIn(path).join("/");
      case FACT.namesake:
        return this.findIgnoringCase(path) ?? "";
      case FACT.realPath:
        return this.realPath(path);
      case FACT.module: {
        const [from = "", specifier = "", ...conditions] = path.split("\0");
        return this.resolve(from, specifier, conditions.length > 0 ? conditions : undefined) ?? "";
      }
      case FACT.effects:
        return JSON.stringify(this.#findEffects(JSON.parse(path) as FileSet));
      default:
        return String(Math.random());
    }
  }

  /**
   * For a file whose meaning matters: text that cannot be decoded is reported, and not returned.
   */
  readSource(path: string, diagnostics: Diagnostics): string | undefined {
    const file = this.read(path);
    if (file && file.size > LARGEST_SOURCE && !isInstalled(path)) {
      const message = `this file has ${(file.size / 1e6).toFixed(1)} MB, and the limit is ${LARGEST_SOURCE / 1e6} MB`;
      const help = "split it, or move it out of the way if it is no source";
      diagnostics.add({ code: "too-large", message, at: path, help });
      return undefined;
    }
    if (file?.encoding !== "unknown") return file?.text;
    diagnostics.add(badEncoding(path, file));
    return undefined;
  }

  /**
   * The path as it is spelled on disk, for a file that some file systems would take for this one.
   */
  findIgnoringCase(path: string): string | undefined {
    const folder = dirname(path);
    const files = this.list(folder)?.files ?? [];
    const name = basename(path);
    if (files.includes(name)) return path;
    const folded = name.toLowerCase();
    const found = files.find((one) => one.toLowerCase() === folded);
    return found && childOf(folder, found);
  }

  exists(path: string): boolean {
    return this.list(path) !== undefined || this.fileFingerprint(path) !== "";
  }

  /** Whether the way from `root` to a path below it has a link, beyond which a file may be anyone's. */
  isBehindLink(root: string, path: string): boolean {
    return this.realPath(path) !== join(this.realPath(root), relative(root, path));
  }

  /** The folder and all below it that can hold a project's own code, parents first. */
  walk(
    root: string,
    skips: (folder: string) => boolean = () => false,
    skippedNames: RegExp = SKIPPED_FOLDER,
  ): string[] {
    const found: string[] = [];
    const visit = (folder: string, ancestors: readonly string[], viaLink: boolean): void => {
      const listing = this.list(folder);
      if (!listing) return;
      found.push(folder);
      const trail = [...ancestors, folder];
      const leadsBack = (link: string): boolean =>
        trail.some((one) => this.realPath(one) === this.realPath(link));
      for (const name of listing.folders) {
        const child = childOf(folder, name);
        if (skippedNames.test(name) || skips(child)) continue;
        const isLinked = viaLink || listing.links.includes(name);
        if (!isLinked || !leadsBack(child)) visit(child, trail, isLinked);
      }
    };
    visit(root, [], false);
    return found;
  }

  /** A result that rests on this outlives the coming and going of every other file there. */
  findBelow(root: string, endings: readonly string[]): string[] {
    return this.listBelow(root, endings);
  }

  /** The same, as a question about each folder on the way. */
  listBelow(root: string, endings: readonly string[]): string[] {
    const isWanted = (name: string): boolean => endings.some((ending) => name.endsWith(ending));
    return this.walk(root).flatMap((folder) => this.filesIn(folder, isWanted));
  }

  /** Leaves out a folder that may not be listed, such as a database's. */
  filesOf({ roots, skipped }: FileSet): string[] {
    const isTypeScript = (name: string): boolean => /\.(?:[cm]?ts|tsx)$/.test(name);
    const skips = (folder: string): boolean =>
      skipped.includes(folder) || !ifAllowed(() => this.list(folder));
    return roots.flatMap((root) =>
      isTypeScript(root)
        ? [root]
        : this.walk(root, skips).flatMap((folder) => this.filesIn(folder, isTypeScript)),
    );
  }

  /**
   * The files that have effects, and the declaration files. A result that rests on this outlives
   * each edit that leaves the effects as they are.
   */
  effectsIn(files: FileSet): [path: string, effects: GlobalEffects][] {
    const found = this.fingerprint(FACT.effects + JSON.stringify(files));
    return JSON.parse(found) as [string, GlobalEffects][];
  }

  #findEffects(files: FileSet): [path: string, effects: GlobalEffects][] {
    const found: [string, GlobalEffects][] = [];
    for (const path of this.filesOf(files)) {
      const fingerprint = ifAllowed(() => this.fileFingerprint(path));
      if (!fingerprint) continue;
      const text = fingerprint.endsWith(EFFECTS_MARK) ? this.read(path)?.text : undefined;
      const effects = text === undefined ? NO_EFFECTS : globalEffectsOf(text);
      if (effects !== NO_EFFECTS || isDeclarationFile(path)) found.push([path, effects]);
    }
    return found;
  }

  /** Full paths, without the hidden files that editors leave. */
  filesIn(folder: string, accepts: (name: string) => boolean): string[] {
    return (this.list(folder)?.files ?? [])
      .filter((name) => !name.startsWith(".") && accepts(name))
      .map((name) => childOf(folder, name));
  }
}

/** `join`, without the cost of tidying a path that is tidy. */
export function childOf(folder: string, name: string): string {
  return folder.endsWith(sep) ? folder + name : folder + sep + name;
}

/** Leaves out what no run looks at, so that an editor's swap file changes nothing. */
function listingFingerprint(listing: Listing | undefined): string {
  if (!listing) return "";
  const files = listing.files.filter((name) => !name.startsWith(".") || isTemporary(name));
  const folders = listing.folders.filter((name) => !SKIPPED_FOLDER.test(name));
  return [files, folders, listing.links].map((names) => names.join("/")).join("//");
}

function ifAllowed<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    if (["EACCES", "EPERM"].includes((error as NodeJS.ErrnoException).code ?? "")) return undefined;
    throw error;
  }
}

/** Undefined where nothing of the kind is at the path. A refusal, such as EACCES, is thrown. */
export function ifPresent<Result>(action: () => Result): Result | undefined {
  try {
    return action();
  } catch (error) {
    const { code = "" } = error as NodeJS.ErrnoException;
    // The last is Node's own, for a path with a NUL in it.
    const absences = ["ENOENT", "ENOTDIR", "EISDIR", "ELOOP", "ERR_INVALID_ARG_VALUE"];
    if (absences.includes(code)) return undefined;
    throw error;
  }
}
