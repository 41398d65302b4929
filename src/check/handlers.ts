// Matches operations with the handlers that exist, and finds a place for those that do not.
import { basename, dirname } from "node:path";
import { type Module, type Operation, operationsOf, type PlacedOperation } from "../model/api.js";
import type { Diagnostics } from "../model/diagnostic.js";
import { groupBy } from "../model/group.js";
import type { ControllerFolder, HandlerFile, HandlerPlan, StubFile } from "../model/handlers.js";
import { controllerFolder, stubPath } from "../model/layout.js";
import { handlerName } from "../model/names.js";
import type { CtrlOptions } from "../model/options.js";
import { isImportable, relativePath } from "../model/paths.js";
import { checkLeftovers, type Wanted } from "./leftovers.js";

const nameOf = ({ operation, version }: PlacedOperation): string =>
  handlerName(operation.name, version.name);

export function planHandlers(
  modules: readonly Module[],
  folders: readonly ControllerFolder[],
  options: CtrlOptions,
  diagnostics: Diagnostics,
): HandlerPlan {
  const operationsByModule = groupBy(operationsOf(modules), ({ module }) => module.path);
  const homes = new Map<Operation, string>();
  const stubFiles: StubFile[] = [];
  const cleared: string[] = [];

  for (const folder of folders) {
    const { module, files } = folder;
    const operations = operationsByModule.get(module) ?? [];
    const wanted = new Map(operations.map((placed) => [nameOf(placed), placed]));
    const kept: HandlerFile[] = [];
    for (const file of files) {
      if (checkLeftovers(file, folder, wanted, options, diagnostics)) cleared.push(file.path);
      else kept.push(file);
    }

    const found = findHandlers(kept, wanted, controllerFolder(options, module), diagnostics);
    const missing = operations.filter((placed) => !found.has(nameOf(placed)));
    for (const placed of operations) {
      const home = found.get(nameOf(placed));
      if (home) homes.set(placed.operation, home);
    }
    for (const stubFile of placeStubs(missing, kept, options)) {
      checkNamesAreFree(stubFile, diagnostics);
      stubFiles.push(stubFile);
      for (const { operation } of stubFile.operations) homes.set(operation, stubFile.path);
    }
  }
  return { homes, stubFiles, cleared };
}

/** The path of each wanted handler that some file exports. */
function findHandlers(
  files: readonly HandlerFile[],
  wanted: Wanted,
  folder: string,
  diagnostics: Diagnostics,
): Map<string, string> {
  const offers = files.flatMap(({ exports }) => exports.filter(({ name }) => wanted.has(name)));
  const byPath = new Map(files.map((file) => [file.path, file]));
  const imports = (path: string, name: string): boolean =>
    byPath.get(path)?.imports.some(({ imported }) => imported === name) ?? false;
  const found = new Map<string, string>();
  for (const [name, all] of groupBy(offers, (offer) => offer.name)) {
    // A file that imports the name as well is wrapping the handler, and is the one to use.
    const wrappers = all.filter(
      ({ position, forwarded }) => !forwarded && imports(position.file, name),
    );
    const near = all.filter(({ position }) => dirname(position.file) === folder);
    const rivals = [wrappers, near].find((some) => some.length > 0) ?? all;
    const declared = groupBy(
      rivals.filter(({ forwarded }) => !forwarded),
      ({ position }) => position.file,
    );
    const [first = rivals[0] ?? all[0], second] = [...declared.values()].map(([offer]) => offer);
    const { file } = first.position;
    found.set(name, file);

    if (second) {
      diagnostics.add({
        code: "duplicate-handler",
        message: `${name} is exported by both ${basename(file)} and ${basename(second.position.file)}`,
        at: second.position,
        related: first.position,
        help: "keep one, or rename the other",
      });
    } else if (!isImportable(relativePath(folder, file))) {
      const message = `${name} is in a file that Node cannot import by its name`;
      diagnostics.add({
        code: "bad-layout",
        message,
        at: first.position,
        help: "rename it, without # ? % or \\",
      });
    }
  }
  return found;
}

/** Paths that differ only in case are one file on some systems, and so are one file on all. */
function placeStubs(
  missing: readonly PlacedOperation[],
  files: readonly HandlerFile[],
  options: CtrlOptions,
): StubFile[] {
  const pathOf = ({ module, version, operation }: PlacedOperation): string =>
    stubPath(options, module.path, version.name, operation);
  return [...groupBy(missing, (placed) => pathOf(placed).toLowerCase())].map(
    ([folded, operations]) => {
      const existing = files.find(({ path }) => path.toLowerCase() === folded);
      return { path: existing?.path ?? pathOf(operations[0]), existing, operations };
    },
  );
}

function checkNamesAreFree({ existing, operations }: StubFile, diagnostics: Diagnostics): void {
  for (const name of operations.map(nameOf)) {
    const at = existing?.outline().names.get(name);
    if (!at) continue;
    const help = "add `export`, or rename it so that a stub can be written";
    diagnostics.add({
      code: "not-exported",
      message: `the handler ${name} is not exported by that name`,
      at,
      help,
    });
  }
}
