// Reads the controller code that exists, by parsing it: a name in a comment or a string is no
// handler.
import { basename, join } from "node:path";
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
import { isGenerated } from "../../model/header.js";
import { controllerFolder, initFilePath, interfacePaths } from "../../model/layout.js";
import type { CtrlOptions } from "../../model/options.js";
import { isSourceFile, relativePath } from "../../model/paths.js";
import type { Disk } from "../disk.js";
import type { ReadContext } from "../typescript/context.js";
import { spanIn } from "../typescript/module-scope.js";
import { parseTypeScript } from "../typescript/parse.js";
import { outlineOf } from "./outline.js";

/** The folders of `modules`, and those of modules that once were. */
export function readControllers(
  options: CtrlOptions,
  modules: readonly string[],
  context: ReadContext,
): ControllerFolder[] {
  const { disk } = context;
  const { dstFolder, srcFolder, sdkPath } = options;
  const isOtherOutput = (folder: string): boolean => folder === srcFolder || folder === sdkPath;
  const former = disk
    .walk(dstFolder, isOtherOutput)
    .slice(1)
    .filter(
      (folder) =>
        disk.filesIn(folder, (name) => name.startsWith(`${basename(folder)}_`)).length > 0,
    )
    .map((folder) => relativePath(dstFolder, folder));

  const all = [...new Set([...modules, ...former])];
  const moduleFolders = new Set(all.map((module) => join(dstFolder, module)));
  return all.map((module) => {
    const folder = controllerFolder(options, module);
    const isCurrent = modules.includes(module);
    const folders = isCurrent
      ? disk.walk(folder, (below) => moduleFolders.has(below) || isOtherOutput(below))
      : [folder];
    const paths = folders.flatMap((one) => disk.filesIn(one, isSourceFile));
    // A folder that only looks like a former module's may be anyone's, and must not fail the run.
    const quiet = isCurrent ? context : { ...context, diagnostics: new Diagnostics() };
    const lastGenerated = (): string => lastGeneratedFor(module, options, disk);
    return {
      module,
      lastGenerated,
      files: paths.flatMap((path) => readHandlerFile(path, quiet) ?? []),
    };
  });
}

function lastGeneratedFor(module: string, options: CtrlOptions, disk: Disk): string {
  const textOf = (path: string): string => disk.read(path)?.text ?? "";
  const summaries = interfacePaths(options, module).map(textOf).find(isGenerated);
  return summaries === undefined ? "" : summaries + textOf(initFilePath(options, module));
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
    outline: () => (outline ??= outlineOf(path, text, parsed, imports)),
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
