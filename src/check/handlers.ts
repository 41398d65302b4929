// Matches the handlers that are wanted with those that exist, and finds a place for the rest.
import type { Diagnostics } from "../model/diagnostic.js";
import { groupBy } from "../model/group.js";
import type {
  ControllerFolder,
  Convention,
  Handler,
  HandlerFile,
  HandlerPlan,
  NamedFunction,
  StubFile,
} from "../model/handlers.js";
import { controllerFolder } from "../model/layout.js";
import type { RunOptions } from "../model/options.js";
import { relativePath } from "../model/paths.js";
import { findHandlers } from "./handler-homes.js";
import { checkLeftovers, replacedStubs } from "./leftovers.js";
import { checkNotUnexported, lookalikesIn } from "./unexported-handlers.js";
import { withNeededMarks } from "./untouched.js";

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
  const marked = new Map<string, string>();

  for (const folder of folders) {
    const { module, files } = folder;
    const handlers = handlersByModule.get(module) ?? [];
    const wanted = new Map(handlers.map((handler) => [handler.name, handler]));
    checkNamesAreNotShared(handlers, folder, diagnostics);
    const setting = { folder, wanted, convention, clear: options.clear };
    const replaced = replacedStubs(setting, diagnostics);
    const kept: HandlerFile[] = [];
    for (const file of files) {
      if (checkLeftovers(file, setting, diagnostics) || replaced.has(file)) {
        cleared.push(file.path);
        continue;
      }
      const text = withNeededMarks(file, setting);
      if (text !== file.text) marked.set(file.path, text);
      kept.push(text === file.text ? file : { ...file, text });
    }

    const found = findHandlers(kept, setting, controllerFolder(options, module), diagnostics);
    const missing = handlers.filter(({ name }) => !found.has(name));
    checkNotElsewhere(missing, setting, options, diagnostics);
    for (const stubFile of placeStubs(missing, kept)) {
      checkNotUnexported(stubFile, kept, setting, diagnostics);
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
  return { homeOf, stubFiles, cleared, marked };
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

function checkNotElsewhere<Subject>(
  missing: readonly Handler<Subject>[],
  setting: { readonly folder: ControllerFolder; readonly convention: Convention<Subject> },
  options: RunOptions,
  diagnostics: Diagnostics,
): void {
  const { folder } = setting;
  // A handler that one of the module's files still has is a stub that is being written again.
  const isCleared = (name: string): boolean =>
    folder.files.some(({ exports }) => exports.some((one) => one.name === name));
  const names = missing.map(({ name }) => name).filter((name) => !isCleared(name));
  if (names.length === 0) return;
  const home = relativePath(options.root, controllerFolder(options, folder.module));
  // The module's own files are checked apart. Elsewhere, a method that takes no context is more
  // likely a service's or a client's.
  const methodsIn = (file: HandlerFile): NamedFunction[] =>
    (folder.files.some(({ path }) => path === file.path) ? [] : missing)
      .flatMap((handler) => lookalikesIn(file, handler, setting))
      .filter(({ parameters: [first] }) =>
        first?.types.some(({ specifier }) => /^gfgen\b/.test(specifier)),
      );
  for (const { name, position } of folder.findElsewhere(names, methodsIn)) {
    diagnostics.add({
      code: "unreachable-handler",
      message: `${name} looks like a handler of ${folder.module}, but is not in that module's TypeScript files`,
      at: position,
      help: `move it to a .ts file in ${home}, or re-export it from one; for a new stub, rename or delete it`,
    });
  }
}
