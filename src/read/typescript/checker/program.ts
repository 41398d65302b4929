// A TypeScript program over the definitions, which sees the same files as the syntax reader.
import { resolve } from "node:path";
import type { TsConfigResult } from "get-tsconfig";
import { type FileSystemHost, Project, type ResolutionHostFactory, ts } from "ts-morph";
import { isInstalled } from "../../../model/paths.js";
import type { Disk } from "../../disk.js";
import { isDeclarationFile } from "../../global-effects.js";
import { fileSetOf, includes, withReferences } from "../../tsconfig.js";
import { type Augmentation, augmentationsFor } from "../augmentations.js";
import type { ReadContext } from "../context.js";
import { isBuiltInFile, isTypeDeclaration } from "./nodes.js";
import { compilerOptionsOf, loadsAllTypes } from "./options.js";
import { examine, usesUnknownName } from "./verify.js";

type Context = Pick<ReadContext, "disk" | "graph">;

/** Holds `files`, what they import, and the other files of the project that bear on their types. */
export function createProgram(files: readonly string[], context: Context): ts.Program {
  const { disk, graph } = context;
  const project = createProject(files, context);
  const { tsconfig } = graph.project;
  let program = withAugmentations(project, context);
  if (!tsconfig) return program;
  const isSound = (): boolean =>
    examine(typesIn(files, program), program, context).problems.length === 0;
  const lacksTypes =
    loadsAllTypes(tsconfig, disk) && usesUnknownName(typesIn(files, program), program);
  if (!lacksTypes && isSound()) return program;

  // The `@types` packages take a second to load, so they wait until a name is missing. TypeScript 5
  // loads them all, and a later one does so for any that a file of its program leads to.
  const projects = withReferences(tsconfig, disk);
  project.compilerOptions.set(compilerOptionsOf(projects, disk, ["*"]));
  program = withAugmentations(project, context);
  if (isSound()) return program;

  // Or it may declare them itself. This is the last resort, since it loads the whole application.
  for (const file of projects.flatMap((one) => includedFiles(one, disk))) {
    project.addSourceFileAtPath(file);
  }
  return project.getProgram().compilerObject;
}

export function createProject(
  files: readonly string[],
  context: Context,
  more: ts.CompilerOptions = {},
): Project {
  const { disk, graph } = context;
  const { tsconfig, effects } = files[0] ? graph.projectOf(files[0]) : graph.project;
  const project = new Project({
    compilerOptions: { ...compilerOptionsOf(tsconfig ? [tsconfig] : [], disk), ...more },
    fileSystem: decodingFileSystem(disk),
    resolutionHost: resolutionHostOf(context),
  });
  // Nothing imports a project's own global declarations, so they are looked for.
  const ambient = effects.map(([file]) => file).filter(isDeclarationFile);
  for (const file of new Set([...files, ...ambient])) project.addSourceFileAtPath(file);
  return project;
}

function typesIn(files: readonly string[], program: ts.Program): ts.Node[] {
  return [...new Set(files)].flatMap(
    (file) => program.getSourceFile(file)?.statements.filter(isTypeDeclaration) ?? [],
  );
}

function includedFiles(tsconfig: TsConfigResult, disk: Disk): string[] {
  return disk
    .filesOf(fileSetOf(tsconfig))
    .map((file) => disk.realPath(file))
    .filter((file) => includes(tsconfig, file) && disk.read(file));
}

/** A file that is added may bring in a type that yet another file adds to. */
function withAugmentations(project: Project, context: Context): ts.Program {
  const waiting = new Set(augmentationsFor(context));
  for (;;) {
    const program = project.getProgram().compilerObject;
    const missing = [...waiting].filter((one) => isMissing(one, program, context));
    if (missing.length === 0) return program;
    for (const augmentation of missing) {
      waiting.delete(augmentation);
      const { file, specifier } = augmentation;
      project.addSourceFileAtPath(file);
      // To augment a module is not to import it, and a barrel may be imported by nothing here.
      const target = specifier && context.graph.resolve(file, specifier);
      if (target) project.addSourceFileAtPath(target);
    }
  }
}

/** One that cannot matter is left out, since its file may import the whole application. */
function isMissing(
  { file, specifier, names }: Augmentation,
  program: ts.Program,
  { disk, graph }: Context,
): boolean {
  if (program.getSourceFile(file) || names.length === 0) return false;
  const target = specifier && graph.resolve(file, specifier);
  if (target && program.getSourceFile(target)) return true;
  if (target && isInstalled(target)) return false;
  // It adds to a global, or to a barrel whose types may be in the program without it.
  if (target && names.some((name) => disk.read(target)?.text.includes(` as ${name}`))) return true;
  const mention = new RegExp(`\\b(?:${names.join("|").replaceAll("$", "\\$")})\\b`);
  return program.getSourceFiles().some((one) => !isBuiltInFile(one) && mention.test(one.text));
}

function resolutionHostOf({ graph }: Context): ResolutionHostFactory {
  const resolved = (from: string, specifier: string): { resolvedFileName: string } | undefined => {
    const resolvedFileName = graph.resolve(resolve(from), specifier);
    return resolvedFileName === undefined ? undefined : { resolvedFileName };
  };
  return (host, optionsOf) => ({
    resolveModuleNames: (specifiers, from) => specifiers.map((one) => resolved(from, one)),
    // TypeScript looks in `typeRoots`, but knows nothing of Yarn's Plug'n'Play.
    resolveTypeReferenceDirectives: (references, from) =>
      references.map((reference) => {
        const name = typeof reference === "string" ? reference : reference.fileName;
        const usual = ts.resolveTypeReferenceDirective(name, from, optionsOf(), host);
        return (
          usual.resolvedTypeReferenceDirective ?? {
            primary: false,
            resolvedFileName: resolved(from, name)?.resolvedFileName,
          }
        );
      }),
  });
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
