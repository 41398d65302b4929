// Reads one file of controller code, by parsing it: a name in a comment or a string is no handler.
import type * as ast from "oxc-parser";
import { idOf } from "../../model/candidate.js";
import type {
  ExportedValue,
  HandlerFile,
  HandlerImport,
  NamedFunction,
  Outline,
} from "../../model/handlers.js";
import { isGenerated, originOf } from "../../model/header.js";
import { GRPC_SUFFIX, INIT_SUFFIX } from "../../model/layout.js";
import type { ReadContext } from "../typescript/context.js";
import { spanIn } from "../typescript/module-scope.js";
import { parseAgain, parseTypeScript } from "../typescript/parse.js";
import { functionsIn } from "./functions.js";
import { outlineOf } from "./outline.js";

/** Undefined for a generated file, and for one that cannot be read, which is reported. */
export function readHandlerFile(path: string, context: ReadContext): HandlerFile | undefined {
  const text = context.disk.readSource(path, context.diagnostics);
  if (text === undefined || isGeneratedHere(path, text)) return undefined;
  const parsed = parseTypeScript(path, text, context.diagnostics);
  if (!parsed) return undefined;

  const imports = parsed.module.staticImports.flatMap((statement) =>
    importsOf(statement, path, context),
  );
  const exports = parsed.module.staticExports
    .flatMap(({ entries }) => entries)
    .flatMap((entry) => exportedValues(entry, path, context));
  let outline: Outline | undefined;
  let functions: NamedFunction[] | undefined;
  return {
    path,
    text,
    imports,
    exports,
    // Few files are asked for one, and parsing those again costs less than keeping every tree.
    outline: () => (outline ??= outlineOf(path, text, parseAgain(path, text), imports)),
    functions: () => (functions ??= functionsIn(path, parseAgain(path, text).program, imports)),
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
    return [{ name: exportName.name, position, forwarded: moduleRequest?.value }];
  }
  if (!moduleRequest) return [];
  const position = spanIn(file, moduleRequest);
  const names = graph.namesBehind({ specifier: moduleRequest.value, name: "*", position });
  return names.map((name) => ({ name, position, forwarded: moduleRequest.value }));
}

/** A user may start a file of handlers from a copy of the module's wiring, header and all. */
function isGeneratedHere(path: string, text: string): boolean {
  if (!isGenerated(text)) return false;
  const isWiring = ["controller", "services"].includes(originOf(text)?.role ?? "");
  return !isWiring || path.endsWith(INIT_SUFFIX) || path.endsWith(GRPC_SUFFIX);
}
