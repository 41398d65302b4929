// The compiler's options, for a program that reads types as the project's own tsc does.
import { dirname, join } from "node:path";
import type { TsConfigResult } from "get-tsconfig";
import { ts } from "ts-morph";
import type { Disk } from "../../disk.js";
import { pnpMap } from "../../pnp.js";
import { hasTypeScript5 } from "../../tsconfig.js";

/** A type means the same on the wire however strict its project is. */
const READING_OPTIONS: ts.CompilerOptions = {
  target: ts.ScriptTarget.ESNext,
  module: ts.ModuleKind.Preserve,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  jsx: ts.JsxEmit.Preserve,
  strict: true,
  noImplicitAny: false,
  strictPropertyInitialization: false,
  allowImportingTsExtensions: true,
  experimentalDecorators: true,
  resolveJsonModule: true,
  skipLibCheck: true,
  noEmit: true,
  // Otherwise a union's order depends on which types were looked at before it.
  stableTypeOrdering: true,
};

/** The program gets the global types of each project. The first is that of the definitions. */
export function compilerOptionsOf(
  projects: readonly TsConfigResult[],
  disk: Disk,
  moreTypes: readonly string[] = [],
): ts.CompilerOptions {
  const [first] = projects;
  if (!first) return READING_OPTIONS;
  const libs = projects.map(libsOf);
  return {
    ...READING_OPTIONS,
    lib: libs.every((lib) => lib !== undefined) ? libs.flat() : undefined,
    types: [...new Set(projects.flatMap((one) => typePackagesOf(one, moreTypes, disk)))],
    typeRoots: parse(first).typeRoots,
    configFilePath: first.path,
  };
}

/** Whether the project's own tsc loads every `@types` package without being asked. */
export function loadsAllTypes(tsconfig: TsConfigResult, disk: Disk): boolean {
  return !tsconfig.config.compilerOptions?.types && hasTypeScript5(tsconfig, disk);
}

/** Whether the project's own tsc tells `T | null` from `T`. */
export function checksNulls(tsconfig: TsConfigResult, disk: Disk): boolean {
  const { strictNullChecks, strict } = tsconfig.config.compilerOptions ?? {};
  return strictNullChecks ?? strict ?? !hasTypeScript5(tsconfig, disk);
}

function parse({ path, config }: TsConfigResult): ts.CompilerOptions {
  return ts.convertCompilerOptionsFromJson(config.compilerOptions, dirname(path)).options;
}

/** Undefined for all of them. The project's tsc may know of a later one than this checker does. */
function libsOf(tsconfig: TsConfigResult): string[] | undefined {
  const { lib } = parse(tsconfig);
  const hasUnknown = lib && lib.length !== tsconfig.config.compilerOptions?.lib?.length;
  return hasUnknown ? [...lib, "lib.esnext.d.ts"] : lib;
}

/** `*` stands for every installed `@types` package. */
function typePackagesOf(tsconfig: TsConfigResult, more: readonly string[], disk: Disk): string[] {
  const { types = [] } = parse(tsconfig);
  return [...types, ...more].flatMap((name) =>
    name === "*" ? installedTypes(tsconfig, disk) : name,
  );
}

function installedTypes(tsconfig: TsConfigResult, disk: Disk): string[] {
  const { typeRoots } = parse(tsconfig);
  const roots = ts.getEffectiveTypeRoots({ typeRoots, configFilePath: tsconfig.path }, {}) ?? [];
  const listed = roots.flatMap((root) => disk.list(join(root))?.folders ?? []);
  const mapped = (pnpMap()?.dependenciesOf(tsconfig.path) ?? []).flatMap(
    (name) => /^@types\/(.*)/.exec(name)?.[1] ?? [],
  );
  return [...listed, ...mapped].filter((name) => !name.startsWith("."));
}
