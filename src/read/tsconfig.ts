import { dirname, join, resolve } from "node:path";
import {
  createFilesMatcher,
  type FileMatcher,
  parseTsconfig,
  type TsConfigResult,
} from "get-tsconfig";
import { messageOf, Refusal } from "../model/diagnostic.js";
import type { ImportExtension } from "../model/paths.js";
import type { Disk } from "./disk.js";

/** The tsconfig.json that governs each file. */
export class Tsconfigs {
  readonly #disk: Disk;
  readonly #byFolder = new Map<string, readonly TsConfigResult[]>();
  readonly #matchers = new Map<TsConfigResult, FileMatcher>();

  constructor(disk: Disk) {
    this.#disk = disk;
  }

  forFile(path: string): TsConfigResult | undefined {
    const [nearest, ...referenced] = this.#near(dirname(path));
    return referenced.find((config) => this.#includes(config, path)) ?? nearest;
  }

  importExtension(path: string): ImportExtension {
    const options = this.forFile(path)?.config.compilerOptions;
    if (options?.allowImportingTsExtensions || options?.rewriteRelativeImportExtensions) {
      return ".ts";
    }
    // Every resolver takes `.js`, so that is the choice unless one is named that does without.
    const resolution = options?.moduleResolution ?? options?.module ?? "";
    return /^(?:bundler|preserve|node|node10|commonjs)$/i.test(resolution) ? "" : ".js";
  }

  #includes(config: TsConfigResult, path: string): boolean {
    const matcher = this.#matchers.get(config) ?? createFilesMatcher(config);
    this.#matchers.set(config, matcher);
    return matcher(path) !== undefined;
  }

  /** The nearest config, then the ones it hands its files to if it has none of its own. */
  #near(folder: string): readonly TsConfigResult[] {
    let configs = this.#byFolder.get(folder);
    if (!configs) {
      const path = join(folder, "tsconfig.json");
      if (this.#disk.list(folder)?.files.includes("tsconfig.json")) configs = withReferences(path);
      else configs = dirname(folder) === folder ? [] : this.#near(dirname(folder));
      this.#byFolder.set(folder, configs);
    }
    return configs;
  }
}

function withReferences(path: string): TsConfigResult[] {
  const own = load(path);
  const references = own.config.files?.length === 0 ? (own.config.references ?? []) : [];
  const paths = references.map((reference) => resolve(dirname(path), reference.path));
  return [
    own,
    ...paths.map((one) => load(one.endsWith(".json") ? one : join(one, "tsconfig.json"))),
  ];
}

function load(path: string): TsConfigResult {
  try {
    return { path, config: parseTsconfig(path) };
  } catch (error) {
    const help = "mend it, or install the package that it extends";
    throw new Refusal({ code: "bad-config", message: messageOf(error), at: path, help });
  }
}
