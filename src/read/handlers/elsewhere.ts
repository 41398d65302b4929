// Looks for a missing handler in the places that gfgen does not take handlers from, so that a stub
// is not put in the place of code that was only moved.
import { basename, dirname, join } from "node:path";
import { Diagnostics } from "../../model/diagnostic.js";
import type { ExportedValue, HandlerFile, NamedFunction } from "../../model/handlers.js";
import { controllerFolder } from "../../model/layout.js";
import { isSourceFile, isWithin, relativePath, withoutExtension } from "../../model/paths.js";
import { RealDisk } from "../real-disk.js";
import { derive } from "../recording-disk.js";
import type { ReadContext } from "../typescript/context.js";
import { readHandlerFile } from "./handler-file.js";
import { importsTypesOf } from "./membership.js";
import { type Surroundings, wiredHandlers } from "./wiring.js";

export function findElsewhere(
  module: string,
  names: readonly string[],
  methodsIn: (file: HandlerFile) => readonly NamedFunction[],
  surroundings: Surroundings,
  context: ReadContext,
): (ExportedValue | NamedFunction)[] {
  const { options, wiring } = surroundings;
  const { disk } = context;
  // Either a stub is written or the run fails, so no cached result rests on this search.
  const unrecorded = derive(disk, "unrecorded disk", () => new RealDisk());
  if (!unrecorded.list(options.dstFolder)) return [];

  const folder = controllerFolder(options, module);
  const wired = wiredHandlers(wiring.fileOf(module), disk);
  const isHandler = (name: string, file: HandlerFile): boolean => {
    const stem = withoutExtension(file.path);
    const isTheModules =
      basename(stem) === basename(wired.get(name) ?? "") ||
      importsTypesOf(file, module, wiring, disk) ||
      (isJavaScript(file.path) && isWithin(folder, file.path));
    return isTheModules && !file.outline().stubs.has(name) && !isWiredByAnother(name, stem);
  };
  const isWiredByAnother = (name: string, stem: string): boolean => {
    for (let one = dirname(stem); one !== dirname(one) && one !== folder; one = dirname(one)) {
      const path = join(one, basename(wiring.fileOf(basename(one))));
      if (wiredHandlers(path, disk).get(name) === stem) return true;
    }
    return false;
  };

  const mention = new RegExp(names.join("|").replaceAll("$", "\\$"));
  const quiet = { ...context, diagnostics: new Diagnostics() };
  return filesToSearch(module, names, wired, surroundings, unrecorded)
    .filter((path) => mention.test(ifAllowed(() => unrecorded.read(path)?.text) ?? ""))
    .flatMap((path) => readHandlerFile(path, quiet) ?? [])
    .flatMap((file) =>
      names.flatMap((name) => {
        const isIt = (one: ExportedValue | NamedFunction): boolean => one.name === name;
        const found = file.exports.find(isIt) ?? methodsIn(file).find(isIt);
        return found && isHandler(name, file) ? [found] : [];
      }),
    );
}

/**
 * A handler that the last run had may be anywhere in the project. For a new operation, which is the
 * usual case, the folders of the other modules are not searched.
 */
function filesToSearch(
  module: string,
  names: readonly string[],
  wired: ReadonlyMap<string, string>,
  { options, wiring, current }: Surroundings,
  disk: RealDisk,
): string[] {
  const { root, dstFolder } = options;
  const folder = controllerFolder(options, module);
  const isLost = names.some((name) => wired.has(name));
  const isNew = !isLost && wired.size > 0;
  const skips = (one: string): boolean => {
    const isRelated = isWithin(folder, one) || isWithin(one, folder);
    if (isRelated) return false;
    if (isNew && current.has(relativePath(dstFolder, one))) return true;
    // A nested package has handlers of its own.
    return ifAllowed(() => disk.list(one)?.files.includes("package.json")) ?? true;
  };
  // Where tsc writes beside the sources, a .js file is only its output.
  const emitsInPlace = disk.exists(wiring.fileOf(module).replace(/ts$/, "js"));
  return disk.walk(isLost && isWithin(root, dstFolder) ? root : dstFolder, skips).flatMap((one) => {
    const takesScripts = !emitsInPlace && isWithin(folder, one);
    return disk.filesIn(one, (name) => isSourceFile(name) || (takesScripts && isJavaScript(name)));
  });
}

function isJavaScript(name: string): boolean {
  return /(?<!\.test|\.spec)\.m?js$/.test(name);
}

/** A project may hold folders that its user cannot read, such as a database's volume. */
function ifAllowed<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
