// Gives a copy of a commit what is not in git, by links to the work tree.
import {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  realpathSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { dirname, join, relative } from "node:path";
import { isInstalled, isWithin } from "../model/paths.js";
import { pnpMap } from "./pnp.js";

export class Borrower {
  readonly #top: string;
  readonly #copy: string;
  readonly #filled = new Set<string>();

  /** `copy` stands for `top`, and is alone in its folder. */
  constructor(top: string, copy: string) {
    this.#top = top;
    this.#copy = copy;
  }

  inCopy(path: string): string {
    return join(this.#copy, relative(this.#top, path));
  }

  /** Unless the copy has its own. */
  folder(folder: string, path: string = this.inCopy(folder)): void {
    if (!existsSync(folder) || !this.#isFree(path)) return;
    mkdirSync(dirname(path), { recursive: true });
    symlinkSync(folder, path, "junction");
  }

  /** The packages that are installed now, but for a workspace's own, which are the commit's. */
  packagesFor(root: string): void {
    this.#mappedPackages(root);
    for (let folder = root; folder !== dirname(folder); folder = dirname(folder)) {
      const modules = join(folder, "node_modules");
      if (isWithin(this.#top, folder)) this.#packages(modules);
      else this.folder(modules, join(dirname(this.#copy), "node_modules"));
    }
  }

  /** A link in the commit may lead out of the copy, where nothing must be written. */
  #isFree(path: string): boolean {
    const isThere = (one: string): boolean =>
      lstatSync(one, { throwIfNoEntry: false }) !== undefined;
    let above = dirname(path);
    while (!isThere(above)) above = dirname(above);
    return (
      !isThere(path) && existsSync(above) && isWithin(dirname(this.#copy), realpathSync(above))
    );
  }

  #packages(modules: string): void {
    if (this.#filled.has(modules) || !existsSync(modules)) return;
    this.#filled.add(modules);
    for (const name of readdirSync(modules).filter((one) => !one.startsWith("."))) {
      const path = join(modules, name);
      const real = existsSync(path) ? realpathSync(path) : path;
      if (name.startsWith("@")) this.#packages(path);
      else if (isWithin(this.#top, real) && !isInstalled(real) && existsSync(this.inCopy(real))) {
        this.folder(this.inCopy(real), this.inCopy(path));
        this.#workspace(real);
      } else this.folder(path);
    }
  }

  /**
   * Yarn's map does not cover the copy. A zipped package is still found through the current folder,
   * but the copy needs its own workspaces, and the configs that its tsconfig may extend.
   */
  #mappedPackages(root: string): void {
    const pnp = pnpMap();
    if (!pnp || this.#filled.has(root)) return;
    this.#filled.add(root);
    const manifest = join(root, "package.json");
    for (const name of pnp.dependenciesOf(manifest)) {
      const folder = pnp.folderOf(name, manifest);
      const path = this.inCopy(join(root, "node_modules", name));
      if (folder === undefined || !this.#isFree(path)) continue;
      if (isInstalled(folder)) {
        if (name.includes("config")) copyJson(folder, path);
      } else if (isWithin(this.#top, folder) && existsSync(this.inCopy(folder))) {
        this.folder(this.inCopy(folder), path);
        this.#workspace(folder);
      }
    }
  }

  /** Its built files are not in git. */
  #workspace(folder: string): void {
    this.packagesFor(folder);
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      if (entry.isDirectory() && /^(?:dist|lib|build|out|types)$/.test(entry.name)) {
        this.folder(join(folder, entry.name));
      }
    }
  }
}

/** Nothing can link into a zip file. */
function copyJson(from: string, to: string): void {
  for (const entry of readdirSync(from, { withFileTypes: true })) {
    const [source, copy] = [join(from, entry.name), join(to, entry.name)];
    if (entry.isDirectory()) copyJson(source, copy);
    else if (entry.name.endsWith(".json")) {
      mkdirSync(to, { recursive: true });
      writeFileSync(copy, readFileSync(source));
    }
  }
}
