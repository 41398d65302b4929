import { dirname, resolve } from "node:path";
import {
  createFilesMatcher,
  createPathsMatcher,
  type FileMatcher,
  parseTsconfig,
  type TsConfigResult,
} from "get-tsconfig";
import { messageOf, Refusal } from "../model/diagnostic.js";
import type { ImportExtension } from "../model/paths.js";
import { childOf, type Disk } from "./disk.js";
import { derive } from "./recording-disk.js";

const matchers = new WeakMap<TsConfigResult, FileMatcher>();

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

/** Where tsconfig's `paths` would look for an import. */
export function aliasTargets(from: string, specifier: string, disk: Disk): string[] {
  const config = tsconfigFor(from, disk);
  return (config && createPathsMatcher(config)?.(specifier)) ?? [];
}

function includes(config: TsConfigResult, path: string): boolean {
  const matcher = matchers.get(config) ?? createFilesMatcher(config);
  matchers.set(config, matcher);
  return matcher(path) !== undefined;
}

/** The nearest config, then the ones it hands its files to if it has none of its own. */
function configsNear(folder: string, outer: Disk): readonly TsConfigResult[] {
  return derive(outer, `tsconfig ${folder}`, (disk) => {
    if (!disk.settingsIn(folder).includes("tsconfig.json")) {
      return dirname(folder) === folder ? [] : configsNear(dirname(folder), disk);
    }
    const own = load(childOf(folder, "tsconfig.json"), disk);
    const references = own.config.files?.length === 0 ? (own.config.references ?? []) : [];
    const paths = [references]
      .flat()
      .flatMap((one) => (typeof one?.path === "string" ? resolve(folder, one.path) : []));
    return [
      own,
      ...paths.map((one) =>
        load(one.endsWith(".json") ? one : childOf(one, "tsconfig.json"), disk),
      ),
    ];
  });
}

function load(path: string, disk: Disk): TsConfigResult {
  try {
    disk.read(path);
    return { path, config: parseTsconfig(path, new ThroughDisk(disk)) };
  } catch (error) {
    const help = "mend it, or install the package that it extends";
    throw new Refusal({ code: "bad-config", message: messageOf(error), at: path, help });
  }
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
