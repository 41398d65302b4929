// A TypeScript program over the definitions, which sees the same files as the syntax reader.
import { dirname, resolve } from "node:path";
import { createFilesMatcher, type TsConfigResult } from "get-tsconfig";
import { type FileSystemHost, Project, ts } from "ts-morph";
import type { Disk } from "../../disk.js";
import { tsconfigFor } from "../../tsconfig.js";
import type { ReadContext } from "../context.js";

export function createProgram(files: readonly string[], context: ReadContext): ts.Program {
  return createProject(files, context).getProgram().compilerObject;
}

export function createProject(
  files: readonly string[],
  { disk, graph }: Pick<ReadContext, "disk" | "graph">,
  more: ts.CompilerOptions = {},
): Project {
  const tsconfig = tsconfigFor(files[0] ?? "", disk);
  const project = new Project({
    compilerOptions: { ...globalsOf(tsconfig), ...READING_OPTIONS, ...more },
    fileSystem: decodingFileSystem(disk),
    resolutionHost: () => ({
      resolveModuleNames: (specifiers, from) =>
        specifiers.map((specifier) => {
          const resolvedFileName = graph.resolve(from, specifier);
          return resolvedFileName === undefined ? undefined : { resolvedFileName };
        }),
    }),
  });
  for (const file of new Set([...files, ...ambientFiles(tsconfig, disk)])) {
    project.addSourceFileAtPath(file);
  }
  return project;
}

/** A type means the same on the wire however strict its project is. */
const READING_OPTIONS: ts.CompilerOptions = {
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

/** The options that decide which global types there are. */
function globalsOf(tsconfig: TsConfigResult | undefined): ts.CompilerOptions {
  const target = ts.ScriptTarget.ESNext;
  if (!tsconfig) return { target };
  const { lib, types, typeRoots } = ts.convertCompilerOptionsFromJson(
    tsconfig.config.compilerOptions,
    dirname(tsconfig.path),
  ).options;
  return { target, lib, types, typeRoots, configFilePath: tsconfig.path };
}

/** Nothing imports a project's own global declarations, so they are looked for. */
function ambientFiles(tsconfig: TsConfigResult | undefined, disk: Disk): string[] {
  if (!tsconfig) return [];
  const isIncluded = createFilesMatcher(tsconfig);
  return disk.findBelow(dirname(tsconfig.path), [".d.ts"]).filter((file) => isIncluded(file));
}

/** Through the run's disk, so that each file is decoded, and each question is on record. */
function decodingFileSystem(disk: Disk): FileSystemHost {
  const real = new Project({ skipLoadingLibFiles: true }).getFileSystem();
  const through: Partial<FileSystemHost> = {
    readFileSync: (path) => disk.read(resolve(path))?.text ?? real.readFileSync(path),
    fileExistsSync: (path) => disk.fileFingerprint(resolve(path)) !== "",
    directoryExistsSync: (path) => disk.list(resolve(path)) !== undefined,
    readDirSync: (path) => (disk.list(resolve(path)) ? real.readDirSync(path) : []),
    realpathSync: (path) => disk.realPath(resolve(path)),
  };
  return Object.assign(Object.create(real) as FileSystemHost, through);
}
