import { dirname, join, relative, resolve } from "node:path";
import {
  createFilesMatcher,
  createPathsMatcher,
  type FileMatcher,
  parseTsconfig,
  type PathsMatcher,
  type TsConfigResult,
} from "get-tsconfig";
import { messageOf, Refusal } from "../model/diagnostic.js";
import { type ImportExtension, isWithin } from "../model/paths.js";
import { childOf, type Disk, type FileSet } from "./disk.js";
import { installedPackage } from "./packages.js";
import { derive } from "./recording-disk.js";

interface Matcher {
  readonly matches: FileMatcher;
  /** Each module that uses a file asks about it, several times. */
  readonly answers: Map<string, boolean>;
}

const matchers = new WeakMap<TsConfigResult, Matcher>();
const aliasMatchers = new WeakMap<TsConfigResult, PathsMatcher | null>();

/** The tsconfig.json that governs a file. */
export function tsconfigFor(path: string, disk: Disk): TsConfigResult | undefined {
  const [nearest, ...referenced] = configsNear(dirname(path), disk);
  return referenced.find((config) => includes(config, path)) ?? nearest;
}

export function importExtension(path: string, disk: Disk): ImportExtension {
  const options = tsconfigFor(path, disk)?.config.compilerOptions;
  if (options?.allowImportingTsExtensions || options?.rewriteRelativeImportExtensions) {
    return ".ts";
  }
  // Every resolver takes `.js`, so that is the choice unless one is named that does without.
  const resolution = options?.moduleResolution ?? options?.module ?? "";
  return /^(?:bundler|preserve|node|node10|commonjs)$/i.test(resolution) ? "" : ".js";
}

/** Where `paths` and `baseUrl` would look for an import. */
export function aliasTargets(config: TsConfigResult, specifier: string): string[] {
  if (!aliasMatchers.has(config)) {
    aliasMatchers.set(config, null);
    try {
      aliasMatchers.set(config, createPathsMatcher(config));
    } catch {
      // A malformed pattern is for tsc to report. The native resolver still applies the others.
    }
  }
  return (
    aliasMatchers
      .get(config)?.(specifier)
      .map((target) => resolve(target)) ?? []
  );
}

/** Where `rootDirs` would look for a relative import that finds nothing at `target`. */
export function rootDirTargets({ path, config }: TsConfigResult, target: string): string[] {
  const roots = config.compilerOptions?.rootDirs?.map((one) => resolve(dirname(path), one)) ?? [];
  const [own] = roots.filter((root) => isWithin(root, target)).sort((a, b) => b.length - a.length);
  if (own === undefined) return [];
  return roots.filter((root) => root !== own).map((root) => join(root, relative(own, target)));
}

/** TypeScript 6 changed the defaults of `types`, `strict` and `moduleResolution`. */
export function hasTypeScript5({ path }: TsConfigResult, disk: Disk): boolean {
  return /^[0-5]\./.test(installedPackage("typescript", path, disk)?.manifest.version ?? "");
}

/** The folders that a project is compiled into. */
export function outputFolders({ path, config }: TsConfigResult): string[] {
  const { declarationDir, outDir } = config.compilerOptions ?? {};
  return [declarationDir, outDir].flatMap((one) => (one ? resolve(dirname(path), one) : []));
}

/** Holds every file that the config includes, and some that only `includes` can rule out. */
export function fileSetOf(tsconfig: TsConfigResult): FileSet {
  const { files, include = files ? [] : ["."], exclude = [] } = tsconfig.config;
  const absolute = (path: string): string => resolve(dirname(tsconfig.path), path);
  const roots = [...(files ?? []), ...include].map((pattern) =>
    absolute(pattern.replace(/[^/]*[*?].*/s, "")),
  );
  const skipped = exclude.map((pattern) => absolute(pattern.replace(/\/\*\*(?:\/\*)?$/, "")));
  return { roots: [...new Set(roots)], skipped: [...skipped, ...outputFolders(tsconfig)] };
}

/** The config, then each project that it refers to, however indirectly. */
export function withReferences(root: TsConfigResult, outer: Disk): readonly TsConfigResult[] {
  if (!root.config.references) return [root];
  return derive(outer, `references ${root.path}`, (disk) => {
    const found = new Map([[root.path, root]]);
    for (const config of found.values()) {
      for (const path of referencedPaths(config)) {
        if (!found.has(path) && disk.read(path)) found.set(path, load(path, disk));
      }
    }
    return [...found.values()];
  });
}

export function includes(config: TsConfigResult, path: string): boolean {
  let matcher = matchers.get(config);
  if (!matcher) {
    matcher = { matches: createFilesMatcher(config), answers: new Map() };
    matchers.set(config, matcher);
  }
  const isIncluded = matcher.answers.get(path) ?? matcher.matches(path) !== undefined;
  matcher.answers.set(path, isIncluded);
  return isIncluded;
}

/** The nearest config, then the ones it hands its files to if it has none of its own. */
function configsNear(folder: string, outer: Disk): readonly TsConfigResult[] {
  return derive(outer, `tsconfig ${folder}`, (disk) => {
    if (!disk.settingsIn(folder).includes("tsconfig.json")) {
      return dirname(folder) === folder ? [] : configsNear(dirname(folder), disk);
    }
    const own = load(childOf(folder, "tsconfig.json"), disk);
    const paths = own.config.files?.length === 0 ? referencedPaths(own) : [];
    return [own, ...paths.map((path) => load(path, disk))];
  });
}

function referencedPaths({ path, config }: TsConfigResult): string[] {
  return [config.references ?? []]
    .flat()
    .flatMap((one) => (typeof one?.path === "string" ? resolve(dirname(path), one.path) : []))
    .map((one) => (one.endsWith(".json") ? one : childOf(one, "tsconfig.json")));
}

function load(path: string, disk: Disk): TsConfigResult {
  try {
    disk.read(path);
    const config = parseTsconfig(path, new ThroughDisk(disk));
    dropUnlessLists(config, ["files", "include", "exclude"]);
    dropUnlessLists(config.compilerOptions ?? {}, [
      "types",
      "customConditions",
      "moduleSuffixes",
      "rootDirs",
    ]);
    return { path, config };
  } catch (error) {
    const help = "mend it, or install the package that it extends";
    throw new Refusal({ code: "bad-config", message: messageOf(error), at: path, help });
  }
}

/** `null` undoes an inherited value. tsc reports any other that is no list, and goes on without it. */
function dropUnlessLists<Settings extends object>(
  settings: Settings,
  keys: readonly (keyof Settings)[],
): void {
  for (const key of keys) if (!Array.isArray(settings[key])) delete settings[key];
}

/**
 * get-tsconfig asks its cache before it touches a file. So this learns which files a config extends,
 * and can decode them. The keys are get-tsconfig's own, which is why its version is exact.
 */
class ThroughDisk extends Map<string, string> {
  readonly #disk: Disk;

  constructor(disk: Disk) {
    super();
    this.#disk = disk;
  }

  override get(key: string): string | undefined {
    const [, call, path] = /^(\w+):(.+?)(?::utf8)?$/s.exec(key) ?? [];
    if (path === undefined) return super.get(key);
    if (call === "realpathSync") this.#disk.realPath(resolve(path));
    if (call === "existsSync") this.#disk.exists(resolve(path));
    const text = this.#disk.read(resolve(path))?.text;
    return call === "readFileSync" ? text : super.get(key);
  }
}
