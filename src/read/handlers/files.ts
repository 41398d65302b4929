// Reads the controller code that exists, by parsing it: a name in a comment or a string is no
// handler.
import { basename, dirname } from "node:path";
import type * as ast from "oxc-parser";
import { idOf } from "../../model/candidate.js";
import { Diagnostics } from "../../model/diagnostic.js";
import type {
  ControllerFolder,
  ExportedValue,
  HandlerFile,
  HandlerImport,
  Outline,
} from "../../model/handlers.js";
import { TEST_SUFFIX } from "../../model/handler-tests.js";
import { isGenerated } from "../../model/header.js";
import { controllerFolder, GRPC_SUFFIX } from "../../model/layout.js";
import type { RunOptions } from "../../model/options.js";
import { isSourceFile, isWithin, relativePath } from "../../model/paths.js";
import { RPC_SUFFIX } from "../../model/proto-names.js";
import type { Disk } from "../disk.js";
import type { ReadContext } from "../typescript/context.js";
import { spanIn } from "../typescript/module-scope.js";
import { parseAgain, parseTypeScript } from "../typescript/parse.js";
import { outlineOf } from "./outline.js";

/** Where one command's generated files are, as far as they bear on its handlers. */
export interface Wiring {
  /** Folders that hold no handlers, though they may be below the controllers'. */
  readonly otherFolders: readonly (string | undefined)[];
  /** The file that imports a module's handlers. */
  fileOf(module: string): string;
  /** The places that the file with their summaries can be in. */
  summariesOf(module: string): readonly string[];
  /** The file in which the other command imports its own. */
  otherFileOf(module: string): string;
}

/** The modules that have a folder of stubs or wiring, whether or not they have sources still. */
export function formerModules({ dstFolder }: RunOptions, wiring: Wiring, disk: Disk): string[] {
  return disk
    .walk(dstFolder, (folder) => wiring.otherFolders.includes(folder))
    .slice(1)
    .filter((folder) => holdsStubs(folder, disk) && !disk.isBehindLink(dstFolder, folder))
    .map((folder) => relativePath(dstFolder, folder));
}

/** Those that have had an rpc. What happens in any other module is nothing to `gen pb`. */
export function formerRpcModules({ dstFolder }: RunOptions, wiring: Wiring, disk: Disk): string[] {
  const isAnothers = (folder: string): boolean =>
    wiring.otherFolders.some((one) => one && isWithin(one, folder) && !isWithin(one, dstFolder));
  const traces = disk.findBelow(dstFolder, [RPC_SUFFIX, GRPC_SUFFIX]);
  return [...new Set(traces.map(dirname))]
    .filter((folder) => folder !== dstFolder && !isAnothers(folder) && holdsStubs(folder, disk))
    .filter((folder) => !disk.isBehindLink(dstFolder, folder))
    .map((folder) => relativePath(dstFolder, folder));
}

function holdsStubs(folder: string, disk: Disk): boolean {
  const prefix = `${basename(folder)}_`;
  const isStub = (name: string): boolean => name.startsWith(prefix) || name.endsWith(RPC_SUFFIX);
  return disk.list(folder)?.files.some(isStub) ?? false;
}

interface Surroundings {
  readonly options: RunOptions;
  readonly wiring: Wiring;
  /** The command's modules, current or former. */
  readonly known: ReadonlySet<string>;
  readonly isCurrent: boolean;
}

export function readController(
  module: string,
  { options, wiring, known, isCurrent }: Surroundings,
  context: ReadContext,
): ControllerFolder {
  const { disk } = context;
  const folder = controllerFolder(options, module);
  const isAnothers = (below: string): boolean =>
    known.has(relativePath(options.dstFolder, below)) ||
    wiring.otherFolders.includes(below) ||
    holdsStubs(below, disk);
  const folders = isCurrent ? disk.walk(folder, isAnothers) : [folder];
  const paths = folders.flatMap((one) => disk.filesIn(one, isSourceFile));
  const tests = folders.flatMap((one) => disk.filesIn(one, (name) => name.endsWith(TEST_SUFFIX)));
  // A folder that only looks like a former module's may be anyone's, and must not fail the run.
  const quiet = isCurrent ? context : { ...context, diagnostics: new Diagnostics() };
  return {
    module,
    files: paths.flatMap((path) => readHandlerFile(path, quiet) ?? []),
    tests: tests.map((path) => ({ path, text: disk.read(path)?.text ?? "" })),
    lastGenerated: () => lastGeneratedFor(module, wiring, disk),
    lastHandlers: () => handlersImportedBy(wiring.fileOf(module), disk),
    otherHandlers: () => handlersImportedBy(wiring.otherFileOf(module), disk),
  };
}

function lastGeneratedFor(module: string, wiring: Wiring, disk: Disk): string {
  const summaries = wiring
    .summariesOf(module)
    .map((path) => generatedText(path, disk))
    .join("");
  return summaries && summaries + generatedText(wiring.fileOf(module), disk);
}

function generatedText(path: string, disk: Disk): string {
  const text = disk.read(path)?.text ?? "";
  return isGenerated(text) ? text : "";
}

function handlersImportedBy(path: string, disk: Disk): Set<string> {
  const lists = generatedText(path, disk).match(/(?<=^import \{)[^}]*(?=\} from ["']\.\/)/gm);
  const bindings = lists?.flatMap((list) => list.split(",")) ?? [];
  return new Set(bindings.map((binding) => binding.trim().replace(/\s.*/s, "")));
}

function readHandlerFile(path: string, context: ReadContext): HandlerFile | undefined {
  const text = context.disk.readSource(path, context.diagnostics);
  if (text === undefined || isGenerated(text)) return undefined;
  const parsed = parseTypeScript(path, text, context.diagnostics);
  if (!parsed) return undefined;

  const imports = parsed.module.staticImports.flatMap((statement) =>
    importsOf(statement, path, context),
  );
  const exports = parsed.module.staticExports
    .flatMap(({ entries }) => entries)
    .flatMap((entry) => exportedValues(entry, path, context));
  let outline: Outline | undefined;
  return {
    path,
    text,
    imports,
    exports,
    // Few files are asked for one, and parsing those again costs less than keeping every tree.
    outline: () => (outline ??= outlineOf(path, text, parseAgain(path, text), imports)),
  };
}

function importsOf(
  { moduleRequest, entries }: ast.StaticImport,
  file: string,
  { graph }: ReadContext,
): HandlerImport[] {
  const specifier = moduleRequest.value;
  const position = spanIn(file, moduleRequest);
  return entries.map(({ importName, localName, isType }) => {
    const imported = importName.name ?? (String(importName.kind) === "Default" ? "default" : "*");
    const typeId = (): string | undefined => {
      const binding = graph.follow({ specifier, name: imported, position });
      return binding?.kind === "declaration" ? idOf(binding) : undefined;
    };
    return { specifier, imported, local: localName.value, typeOnly: isType, position, typeId };
  });
}

function exportedValues(
  entry: ast.StaticExportEntry,
  file: string,
  { graph }: ReadContext,
): ExportedValue[] {
  const { exportName, moduleRequest, isType } = entry;
  if (isType) return [];
  if (exportName.name !== null) {
    const position = {
      file,
      start: exportName.start ?? entry.start,
      end: exportName.end ?? entry.end,
    };
    return [{ name: exportName.name, position, forwarded: moduleRequest !== null }];
  }
  if (!moduleRequest) return [];
  const position = spanIn(file, moduleRequest);
  const names = graph.namesBehind({ specifier: moduleRequest.value, name: "*", position });
  return names.map((name) => ({ name, position, forwarded: true }));
}
