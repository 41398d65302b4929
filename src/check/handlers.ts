// Matches the handlers that are wanted with those that exist, and finds a place for the rest.
import { basename, dirname } from "node:path";
import type { Diagnostics } from "../model/diagnostic.js";
import { groupBy } from "../model/group.js";
import type {
  ControllerFolder,
  Convention,
  Handler,
  HandlerFile,
  HandlerPlan,
  StubFile,
} from "../model/handlers.js";
import { controllerFolder } from "../model/layout.js";
import type { RunOptions } from "../model/options.js";
import { isImportable, relativePath } from "../model/paths.js";
import { checkLeftovers, replacedStubs } from "./leftovers.js";

export function planHandlers<Subject>(
  convention: Convention<Subject>,
  folders: readonly ControllerFolder[],
  options: RunOptions,
  diagnostics: Diagnostics,
): HandlerPlan<Subject> {
  const handlersByModule = groupBy(convention.handlers, ({ module }) => module);
  const homes = new Map<string, Map<string, string>>();
  const stubFiles: StubFile<Subject>[] = [];
  const cleared: string[] = [];

  for (const folder of folders) {
    const { module, files } = folder;
    const handlers = handlersByModule.get(module) ?? [];
    const wanted = new Map(handlers.map((handler) => [handler.name, handler]));
    checkNamesAreNotShared(handlers, folder, diagnostics);
    const setting = { folder, wanted, convention, clear: options.clear };
    const replaced = replacedStubs(setting, diagnostics);
    const kept: HandlerFile[] = [];
    for (const file of files) {
      if (checkLeftovers(file, setting, diagnostics) || replaced.has(file)) cleared.push(file.path);
      else kept.push(file);
    }

    const found = findHandlers(kept, wanted, controllerFolder(options, module), diagnostics);
    const missing = handlers.filter(({ name }) => !found.has(name));
    for (const stubFile of placeStubs(missing, kept)) {
      checkNamesAreFree(stubFile, diagnostics);
      stubFiles.push(stubFile);
      for (const { name } of stubFile.handlers) found.set(name, stubFile.path);
    }
    homes.set(module, found);
  }

  const homeOf = (module: string, name: string): string => {
    const home = homes.get(module)?.get(name);
    if (home === undefined) throw new Error(`No file was planned for ${name}`);
    return home;
  };
  return { homeOf, stubFiles, cleared };
}

function checkNamesAreNotShared(
  handlers: readonly Handler<unknown>[],
  folder: ControllerFolder,
  diagnostics: Diagnostics,
): void {
  const taken = folder.otherHandlers();
  for (const { name, position } of handlers.filter((handler) => taken.has(handler.name))) {
    diagnostics.add({
      code: "name-clash",
      message: `an operation and an rpc of ${folder.module} would both have the handler ${name}`,
      at: position,
      help: "rename one of them; if the other is gone, generate without this one first",
    });
  }
}

/** The path of each wanted handler that some file exports. */
function findHandlers(
  files: readonly HandlerFile[],
  wanted: ReadonlyMap<string, unknown>,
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
function placeStubs<Subject>(
  missing: readonly Handler<Subject>[],
  files: readonly HandlerFile[],
): StubFile<Subject>[] {
  return [...groupBy(missing, ({ stubPath }) => stubPath.toLowerCase())].map(
    ([folded, handlers]) => {
      const existing = files.find(({ path }) => path.toLowerCase() === folded);
      return { path: existing?.path ?? handlers[0].stubPath, existing, handlers };
    },
  );
}

function checkNamesAreFree(
  { existing, handlers }: StubFile<unknown>,
  diagnostics: Diagnostics,
): void {
  for (const { name } of handlers) {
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
