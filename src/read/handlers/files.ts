// Finds each module's files of controller code.
import { dirname, posix } from "node:path";
import { Diagnostics } from "../../model/diagnostic.js";
import type { ControllerFolder, HandlerFile } from "../../model/handlers.js";
import { TEST_SUFFIX } from "../../model/handler-tests.js";
import { controllerFolder, GRPC_SUFFIX } from "../../model/layout.js";
import type { RunOptions } from "../../model/options.js";
import { isSourceFile, isWithin, relativePath } from "../../model/paths.js";
import { RPC_SUFFIX } from "../../model/proto-names.js";
import type { Disk } from "../disk.js";
import type { ReadContext } from "../typescript/context.js";
import { findElsewhere } from "./elsewhere.js";
import { readHandlerFile } from "./handler-file.js";
import { belongsToNested, importsTypesOf, mayBeModule } from "./membership.js";
import {
  generatedText,
  summaryIn,
  type Surroundings,
  wiredHandlers,
  type Wiring,
} from "./wiring.js";

/** The folders that may be a module's, whether or not it has sources still. */
export function formerModules({ dstFolder }: RunOptions, wiring: Wiring, disk: Disk): string[] {
  return disk
    .walk(dstFolder, (folder) => wiring.otherFolders.includes(folder))
    .slice(1)
    .filter((folder) => mayBeModule(folder, disk) && !disk.isBehindLink(dstFolder, folder))
    .map((folder) => relativePath(dstFolder, folder));
}

/** Those that have had an rpc. What happens in any other module is nothing to `gen pb`. */
export function formerRpcModules({ dstFolder }: RunOptions, wiring: Wiring, disk: Disk): string[] {
  const isAnothers = (folder: string): boolean =>
    wiring.otherFolders.some((one) => one && isWithin(one, folder) && !isWithin(one, dstFolder));
  const traces = disk.findBelow(dstFolder, [RPC_SUFFIX, GRPC_SUFFIX]);
  return [...new Set(traces.map(dirname))]
    .filter((folder) => folder !== dstFolder && !isAnothers(folder) && mayBeModule(folder, disk))
    .filter((folder) => !disk.isBehindLink(dstFolder, folder))
    .map((folder) => relativePath(dstFolder, folder));
}

/** The nearest module above this one that has sources. */
export function parentOf(module: string, current: ReadonlySet<string>): string | undefined {
  const above = posix.dirname(module);
  if (above === "." || above === module) return undefined;
  return current.has(above) ? above : parentOf(above, current);
}

export function readController(
  module: string,
  surroundings: Surroundings,
  context: ReadContext,
): ControllerFolder {
  const { wiring, current } = surroundings;
  const { disk } = context;
  const read = current.has(module) ? readCurrent : readFormer;
  const { files, folders } = read(module, surroundings, context);
  const tests = folders.flatMap((one) => disk.filesIn(one, (name) => name.endsWith(TEST_SUFFIX)));
  return {
    module,
    files,
    tests: tests.map((path) => ({ path, text: disk.read(path)?.text ?? "" })),
    lastHandlers: () => wiredHandlers(wiring.fileOf(module), disk),
    lastSummary: (handler) =>
      summaryIn(
        wiring
          .summariesOf(module)
          .map((path) => generatedText(path, disk))
          .join(""),
        handler,
      ),
    otherHandlers: () => wiredHandlers(wiring.otherFileOf(module), disk),
    importsOwnTypes: (file) => importsTypesOf(file, module, wiring, disk),
    findElsewhere: (names, methodsIn) =>
      findElsewhere(module, names, methodsIn, surroundings, context),
  };
}

interface Contents {
  readonly files: readonly HandlerFile[];
  /** Those that may have the module's tests. */
  readonly folders: readonly string[];
}

/** Everything in and below the module's folder, less what belongs to a nested module. */
function readCurrent(
  module: string,
  { options, wiring, current }: Surroundings,
  context: ReadContext,
): Contents {
  const { disk } = context;
  const home = controllerFolder(options, module);
  const nameOf = (folder: string): string => relativePath(options.dstFolder, folder);
  const nestedAt = (folder: string): string | undefined =>
    folder === home
      ? undefined
      : mayBeModule(folder, disk)
        ? nameOf(folder)
        : nestedAt(dirname(folder));
  const folders = disk.walk(
    home,
    (one) => current.has(nameOf(one)) || wiring.otherFolders.includes(one),
  );

  const files = folders.flatMap((folder) => {
    const nested = nestedAt(folder);
    return disk.filesIn(folder, isSourceFile).flatMap((path) => {
      if (nested === undefined) return readHandlerFile(path, context) ?? [];
      // A syntax error counts only in a file of this module's.
      const diagnostics = new Diagnostics();
      const file = readHandlerFile(path, { ...context, diagnostics });
      const modules = { parent: module, nested };
      if (belongsToNested(file ?? { path, imports: [] }, modules, wiring, disk)) return [];
      for (const diagnostic of diagnostics.all) context.diagnostics.add(diagnostic);
      return file ?? [];
    });
  });
  const hasOwnWiring = (nested: string | undefined): boolean =>
    nested !== undefined && generatedText(wiring.fileOf(nested), disk) !== "";
  return { files, folders: folders.filter((folder) => !hasOwnWiring(nestedAt(folder))) };
}

/** A folder that only looks like a former module's may be anyone's, and must not fail the run. */
function readFormer(
  module: string,
  { options, wiring, current }: Surroundings,
  context: ReadContext,
): Contents {
  const { disk } = context;
  const folder = controllerFolder(options, module);
  const parent = parentOf(module, current);
  const quiet = { ...context, diagnostics: new Diagnostics() };
  const files = disk
    .filesIn(folder, isSourceFile)
    .flatMap((path) => readHandlerFile(path, quiet) ?? [])
    .filter((file) => !parent || belongsToNested(file, { parent, nested: module }, wiring, disk));
  return { files, folders: [folder] };
}
