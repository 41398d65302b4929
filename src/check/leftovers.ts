// Handlers that the sources have left behind: their operation or rpc is gone, or has changed.
import { basename } from "node:path";
import type { Diagnostics } from "../model/diagnostic.js";
import { groupBy } from "../model/group.js";
import type { ControllerFolder, Convention, Handler, HandlerFile } from "../model/handlers.js";

interface Setting<Subject> {
  readonly folder: ControllerFolder;
  /** The module's handlers, by name. */
  readonly wanted: ReadonlyMap<string, Handler<Subject>>;
  readonly convention: Convention<Subject>;
  readonly clear: boolean;
}

/**
 * Warns of what is left behind, unless `--clear` can take the whole file. Returns whether it can.
 */
export function checkLeftovers<Subject>(
  file: HandlerFile,
  { folder, wanted, convention, clear }: Setting<Subject>,
  diagnostics: Diagnostics,
): boolean {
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

  const clearable = orphans.length === unclaimed.length && hasOnlyUntouchedStubs(file, folder);
  if (clearable && clear) return true;

  for (const diagnostic of stale) {
    diagnostics.add(
      clearable
        ? { ...diagnostic, help: "this file has only untouched stubs, which --clear writes again" }
        : diagnostic,
    );
  }
  for (const { name, position } of orphans) {
    const why = isUntouched(name, file, folder)
      ? "shares its file with your work"
      : "has your work in it";
    diagnostics.add({
      code: "orphan-handler",
      message: `${name} has no ${convention.noun}`,
      at: position,
      help: clearable
        ? "it is an untouched stub, which --clear removes"
        : `it ${why}, so it stays: delete it, or rename it to match an ${convention.noun}`,
    });
  }
  return false;
}

/**
 * The files of untouched stubs that have one which the user has since written elsewhere, as after
 * renaming a handler to follow its operation. Without `--clear`, each is an error.
 */
export function replacedStubs<Subject>(
  { folder, wanted, clear }: Setting<Subject>,
  diagnostics: Diagnostics,
): Set<HandlerFile> {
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
    const stub = copies.find(({ file }) => hasOnlyUntouchedStubs(file, folder));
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

function hasOnlyUntouchedStubs(file: HandlerFile, folder: ControllerFolder): boolean {
  const { onlyStubs, stubs } = file.outline();
  return onlyStubs && [...stubs.keys()].every((name) => isUntouched(name, file, folder));
}

/**
 * A stub's line of JSDoc is its operation's summary, which the last run's files have too. Once a
 * run has dropped the operation from those, only the usual marks of a note can tell.
 */
function isUntouched(handler: string, file: HandlerFile, folder: ControllerFolder): boolean {
  const summary = file.outline().stubs.get(handler);
  if (summary === undefined) return false;
  const lastGenerated = folder.lastGenerated();
  const wasKnown = lastGenerated.split(/[^\p{ID_Continue}$]+/u).includes(handler);
  return wasKnown ? lastGenerated.includes(summary) : !/\b(?:TODO|FIXME|NOTE|XXX)\b/.test(summary);
}
