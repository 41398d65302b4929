// Finds the file that an import stands for, as the project's tsc does.
import { dirname, join, relative, resolve } from "node:path";
import type { TsConfigResult } from "get-tsconfig";
import { pathProblem } from "../../model/path-problem.js";
import { isInstalled, isWithin, withoutExtension } from "../../model/paths.js";
import type { Disk } from "../disk.js";
import { installedPackage, packageAround, targetsIn } from "../packages.js";
import { isRelative, splitSpecifier } from "../specifier.js";
import {
  aliasTargets,
  fileSetOf,
  includes,
  outputFolders,
  rootDirTargets,
  tsconfigFor,
  withReferences,
} from "../tsconfig.js";
import { conditionsFor } from "./conditions.js";

/** For an import that no package's map has a say in. */
const TYPES = ["types"];

export class ImportResolver {
  readonly #tsconfig: TsConfigResult | undefined;
  readonly #disk: Disk;
  /** The search for augmentations follows an import, and then the reader does. */
  readonly #resolved = new Map<string, string | undefined>();

  /** `tsconfig` is that of the definitions. tsc applies it to the packages that they import too. */
  constructor(tsconfig: TsConfigResult | undefined, disk: Disk) {
    this.#tsconfig = tsconfig;
    this.#disk = disk;
  }

  /** The real path of a TypeScript or JSON file. */
  resolve(from: string, specifier: string): string | undefined {
    const key = `${from}\0${specifier}`;
    if (!this.#resolved.has(key)) this.#resolved.set(key, this.#find(from, specifier));
    return this.#resolved.get(key);
  }

  #find(from: string, specifier: string): string | undefined {
    if (specifier.startsWith("node:") || pathProblem(specifier)) return undefined;
    const tsconfig = this.#configOf(from);
    // A link may lead to a file of another kind.
    return readable(
      this.#byPath(from, specifier, tsconfig) ??
        (isRelative(specifier) ? undefined : this.#byPackage(from, specifier, tsconfig)) ??
        // A project that is run by tsx or a bundler may have imports that tsc would not find.
        this.#byPath(
          from,
          specifier,
          isInstalled(from) ? undefined : tsconfigFor(from, this.#disk),
        ) ??
        this.#disk.resolve(from, specifier),
    );
  }

  get #projects(): readonly TsConfigResult[] {
    return this.#tsconfig ? withReferences(this.#tsconfig, this.#disk) : [];
  }

  #configOf(file: string): TsConfigResult | undefined {
    return this.#projects.slice(1).find((one) => includes(one, file)) ?? this.#tsconfig;
  }

  /** A relative import, or one that `paths` or `baseUrl` leads somewhere. */
  #byPath(from: string, specifier: string, tsconfig?: TsConfigResult): string | undefined {
    const disk = this.#disk;
    const isAliased = tsconfig && !isRelative(specifier) && !isInstalled(from);
    const aliases = isAliased ? aliasTargets(tsconfig, specifier) : [];
    const beside = isRelative(specifier) ? resolve(dirname(from), specifier) : undefined;
    const inOtherRoots = tsconfig && beside ? rootDirTargets(tsconfig, beside) : [];
    const targets = beside ? [beside, ...inOtherRoots] : aliases;
    const { moduleSuffixes = [""] } = tsconfig?.config.compilerOptions ?? {};
    const isFolder = /(?:^|\/)\.{0,2}$/.test(specifier);

    return firstOf(targets, (target) => {
      if (isFolder) return this.#fileAt(from, `${target}/`);
      // The usual case needs no resolver, which would not know of a file that `gen all` has yet to write.
      const direct = (/\.(?:[cm][jt]s|[jt]sx|json)$/.test(target) ? [] : moduleSuffixes)
        .map((suffix) => `${withoutExtension(target)}${suffix}.ts`)
        .find((path) => disk.fileFingerprint(path));
      return direct && !direct.endsWith(".d.ts")
        ? disk.realPath(direct)
        : this.#fileAt(from, target);
    });
  }

  #byPackage(from: string, specifier: string, tsconfig?: TsConfigResult): string | undefined {
    const disk = this.#disk;
    const conditions = conditionsFor(from, specifier, tsconfig, disk);
    const { name, subpath = specifier } = splitSpecifier(specifier) ?? {};

    // The native resolver sees only what has been built.
    const homes = name === undefined ? [from] : this.#builtProjects().map(({ path }) => path);
    const source = firstOf(homes, (home) => {
      const own = packageAround(dirname(home), disk);
      if (!own || (name !== undefined && own.manifest.name !== name)) return undefined;
      return firstOf(targetsIn(own, subpath, conditions), (target) => this.#fileAt(from, target));
    });
    if (source) return source;
    if (conditions.length > 0) return readable(disk.resolve(from, specifier, conditions));

    // The native resolver cannot be told to ignore `exports`.
    const installed = name === undefined ? undefined : installedPackage(name, from, disk);
    const targets =
      installed && !installed.manifest.typesVersions ? targetsIn(installed, subpath, []) : [];
    return (
      firstOf(targets, (target) => this.#fileAt(from, target)) ??
      readable(disk.resolve(from, specifier, ["types", "require", "node"]))
    );
  }

  #builtProjects(): TsConfigResult[] {
    return this.#projects.filter((one) => outputFolders(one).length > 0);
  }

  /** A source stands in for what is compiled from it, which may be missing or out of date. */
  #fileAt(from: string, path: string): string | undefined {
    const built = (): string | undefined => readable(this.#disk.resolve(from, path, TYPES));
    return (
      firstOf(this.#builtProjects(), (project) => {
        const source = sourceOf(path, project, this.#disk);
        // The source has fields that the project keeps from its users.
        const hidesFields =
          project !== this.#tsconfig && project.config.compilerOptions?.stripInternal;
        return (source && hidesFields && built()) || source;
      }) ?? built()
    );
  }
}

/** The file that a project compiles to `path`, which may lack its extension or name a folder. */
function sourceOf(path: string, project: TsConfigResult, disk: Disk): string | undefined {
  const output = outputFolders(project).find((folder) => isWithin(folder, path));
  if (output === undefined) return undefined;
  const [, stem = "", format = ""] =
    /^(.*?)(?:\.(?:d\.)?([cm]?)[jt]sx?)?$/s.exec(relative(output, path)) ?? [];
  const names = format
    ? [`${stem}.${format}ts`]
    : [`${stem}.ts`, `${stem}.tsx`, join(stem, "index.ts"), join(stem, "index.tsx")];

  // Without `rootDir`, TypeScript 5 starts from the folder that holds all the sources.
  const home = dirname(project.path);
  const { rootDir } = project.config.compilerOptions ?? {};
  const roots = rootDir ? [resolve(home, rootDir)] : [home, ...fileSetOf(project).roots];
  const source = roots
    .flatMap((root) => names.map((name) => join(root, name)))
    .find((one) => disk.fileFingerprint(one));
  return source && disk.realPath(source);
}

function readable(path: string | undefined): string | undefined {
  return path !== undefined && /\.(?:[cm]?ts|tsx|json)$/.test(path) ? path : undefined;
}

function firstOf<Item>(
  items: readonly Item[],
  find: (item: Item) => string | undefined,
): string | undefined {
  for (const item of items) {
    const found = find(item);
    if (found) return found;
  }
  return undefined;
}
