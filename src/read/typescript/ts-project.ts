// The TypeScript project that some definitions are part of.
import type { TsConfigResult } from "get-tsconfig";
import type { Disk } from "../disk.js";
import type { GlobalEffects } from "../global-effects.js";
import { derive } from "../recording-disk.js";
import { splitSpecifier } from "../specifier.js";
import { aliasTargets, fileSetOf, includes, tsconfigFor } from "../tsconfig.js";
import { ImportResolver } from "./resolve.js";

type Effects = readonly (readonly [file: string, effects: GlobalEffects])[];

export class TsProject {
  readonly tsconfig: TsConfigResult | undefined;
  readonly resolver: ImportResolver;
  readonly #disk: Disk;

  constructor(file: string, disk: Disk) {
    this.tsconfig = tsconfigFor(file, disk);
    this.resolver = new ImportResolver(this.tsconfig, disk);
    this.#disk = disk;
  }

  /** Of the included files that have any, and of the included declaration files. */
  get effects(): Effects {
    const { tsconfig } = this;
    if (!tsconfig) return [];
    return derive(this.#disk, `effects ${tsconfig.path}`, (disk) =>
      disk
        .effectsIn(fileSetOf(tsconfig))
        .filter(([file]) => this.includes(file))
        .map(([file, effects]) => [disk.realPath(file), effects] as const),
    );
  }

  includes(file: string): boolean {
    return this.tsconfig !== undefined && includes(this.tsconfig, file);
  }

  /** False for a relative import, an `#import` and an alias. */
  namesPackage(specifier: string): boolean {
    if (!splitSpecifier(specifier)) return false;
    return !this.tsconfig || aliasTargets(this.tsconfig, specifier).length === 0;
  }

  /** Whether a file with no imports and exports has a `declare module` for the specifier. */
  declaresModule(specifier: string): boolean {
    return this.effects.some(
      ([, { isScript, blocks }]) => isScript && blocks.some((one) => one.specifier === specifier),
    );
  }
}
