// Handlers that the sources have left behind: their operation or rpc is gone, or has changed.
import type { Diagnostics } from "../model/diagnostic.js";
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

  const { onlyStubs, stubs } = file.outline();
  const isUntouched = (name: string): boolean =>
    isOwnSummary(name, stubs.get(name), folder.lastGenerated());
  const clearable =
    onlyStubs && orphans.length === unclaimed.length && [...stubs.keys()].every(isUntouched);
  if (clearable && clear) return true;

  for (const diagnostic of stale) {
    diagnostics.add(
      clearable
        ? { ...diagnostic, help: "this file has only untouched stubs, which --clear writes again" }
        : diagnostic,
    );
  }
  for (const { name, position } of orphans) {
    const why = isUntouched(name) ? "shares its file with your work" : "has your work in it";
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
 * A stub's line of JSDoc is its operation's summary, which the last run's files have too. Once a
 * run has dropped the operation from those, only the usual marks of a note can tell.
 */
function isOwnSummary(
  handler: string,
  summary: string | undefined,
  lastGenerated: string,
): boolean {
  if (summary === undefined) return false;
  const wasKnown = lastGenerated.split(/[^\p{ID_Continue}$]+/u).includes(handler);
  return wasKnown ? lastGenerated.includes(summary) : !/\b(?:TODO|FIXME|NOTE|XXX)\b/.test(summary);
}
