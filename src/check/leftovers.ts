// Handlers that the sources have left behind: their operation or rpc is gone, or has changed.
import { basename } from "node:path";
import type { Diagnostics } from "../model/diagnostic.js";
import { groupBy } from "../model/group.js";
import { type HandlerFile, importsFile } from "../model/handlers.js";
import { hasOnlyUntouchedStubs, type ModuleHandlers, stateOf } from "./untouched.js";

const WHY_IT_STAYS = {
  untouched: "it shares its file with your work",
  edited: "it has your work in it",
  unsure: "its JSDoc may be your own",
} as const;

/**
 * Warns of what is left behind, unless `--clear` can take the whole file. Returns whether it can.
 */
export function checkLeftovers<Subject>(
  file: HandlerFile,
  module: ModuleHandlers<Subject>,
  diagnostics: Diagnostics,
): boolean {
  const { folder, wanted, convention, clear } = module;
  const own = file.exports.filter(({ forwarded }) => !forwarded);
  const unclaimed = own.filter(({ name }) => !wanted.has(name));
  const orphans = unclaimed.filter(
    (value) =>
      !folder.otherHandlers().has(value.name) && convention.wasHandler(value, file, folder),
  );
  const stale = own
    .flatMap(({ name }) => wanted.get(name) ?? [])
    .flatMap(({ subject }) => convention.staleness(file, subject) ?? []);
  if (orphans.length + stale.length === 0) return false;

  // A template may export more than the handler. Any other export is another run's handler.
  const { stubs } = file.outline();
  const handlers = own.filter((value) => wanted.has(value.name) || orphans.includes(value));
  const isUntouched =
    hasOnlyUntouchedStubs(file, module) &&
    unclaimed.every(({ name }) => handlers.some((one) => stubs.get(one.name) === stubs.get(name)));
  const importer =
    isUntouched && orphans.length > 0 && folder.files.find((one) => importsFile(one, file.path));
  const clearable = isUntouched && !importer;
  if (clearable && clear) return true;

  for (const diagnostic of stale) {
    diagnostics.add(
      clearable
        ? { ...diagnostic, help: "this file has only untouched stubs, which --clear writes again" }
        : diagnostic,
    );
  }
  for (const { name, position } of orphans) {
    const why = importer
      ? `${basename(importer.path)} imports its file`
      : WHY_IT_STAYS[stateOf(name, file, module)];
    diagnostics.add({
      code: "orphan-handler",
      message: `${name} has no ${convention.noun}`,
      at: position,
      help: clearable
        ? "it is an untouched stub, which --clear removes"
        : `${why}, so it stays: delete it, or rename it to match an ${convention.noun}`,
    });
  }
  return false;
}

/**
 * The files of untouched stubs that have one which the user has since written elsewhere, as after
 * renaming a handler to follow its operation. Without `--clear`, each is an error.
 */
export function replacedStubs<Subject>(
  module: ModuleHandlers<Subject>,
  diagnostics: Diagnostics,
): Set<HandlerFile> {
  const { folder, wanted, clear } = module;
  const declared = folder.files.flatMap((file) =>
    file.exports
      .filter(({ name, forwarded }) => wanted.has(name) && !forwarded)
      .map((value) => ({ ...value, file })),
  );
  const replaced = new Set<HandlerFile>();
  for (const [name, copies] of groupBy(declared, (value) => value.name)) {
    // A file that imports the name is wrapping the stub, and needs it.
    const isImported = ({ imports }: HandlerFile): boolean =>
      imports.some(({ imported }) => imported === name);
    if (copies.length !== 2 || folder.files.some(isImported)) continue;
    const stub = copies.find(({ file }) => hasOnlyUntouchedStubs(file, module));
    const written = copies.find(({ file }) => !file.outline().stubs.has(name));
    if (!stub || !written) continue;
    replaced.add(stub.file);
    if (clear) continue;
    diagnostics.add({
      code: "duplicate-handler",
      message: `${name} is a stub here, and is written in ${basename(written.file.path)}`,
      at: stub.position,
      related: written.position,
      help: "this file has only untouched stubs: delete it, or let --clear do so",
    });
  }
  return replaced;
}
