// Handlers that the definitions have left behind: their operation is gone, or has moved.
import { basename, dirname, resolve } from "node:path";
import type { Message, PlacedOperation } from "../model/api.js";
import type { Diagnostic, Diagnostics } from "../model/diagnostic.js";
import type {
  ControllerFolder,
  ExportedValue,
  HandlerFile,
  HandlerImport,
} from "../model/handlers.js";
import { stubFileName } from "../model/layout.js";
import { handlerName, snakeCase } from "../model/names.js";
import type { CtrlOptions } from "../model/options.js";
import { isWithin, relativePath, withoutExtension } from "../model/paths.js";

/** A module's operations, by the name of their handler. */
export type Wanted = ReadonlyMap<string, PlacedOperation>;

/**
 * Warns of what is left behind, unless `--clear` can take the whole file. Returns whether it can.
 */
export function checkLeftovers(
  file: HandlerFile,
  folder: ControllerFolder,
  wanted: Wanted,
  options: CtrlOptions,
  diagnostics: Diagnostics,
): boolean {
  const own = file.exports.filter(({ forwarded }) => !forwarded);
  const unclaimed = own.filter(({ name }) => !wanted.has(name));
  const orphans = unclaimed.filter((value) => wasHandler(value, file, folder.module, options));
  const stale = own.flatMap(
    ({ name }) => staleImport(file, wanted.get(name), wanted, options) ?? [],
  );
  if (orphans.length + stale.length === 0) return false;

  const { onlyStubs, stubs } = file.outline();
  const isUntouched = (name: string): boolean =>
    isOwnSummary(name, stubs.get(name), folder.lastGenerated());
  const clearable =
    onlyStubs && orphans.length === unclaimed.length && [...stubs.keys()].every(isUntouched);
  if (clearable && options.clear) return true;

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
      message: `${name} has no operation`,
      at: position,
      help: clearable
        ? "it is an untouched stub, which --clear removes"
        : `it ${why}, so it stays: delete it, or rename it to match an operation`,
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

function typeNameOf({ imported, local }: HandlerImport): string {
  return imported === "default" ? local : imported;
}

/**
 * A handler is named after a Req or Res that its file imports from a version, or after the file.
 */
function wasHandler(
  { name }: ExportedValue,
  file: HandlerFile,
  module: string,
  { srcFolder }: CtrlOptions,
): boolean {
  const sources = file.imports.filter((one) => {
    const operation = /^(.+)Re[qs]$/.exec(typeNameOf(one))?.[1];
    return (
      operation && one.specifier.split("/").some((step) => name === handlerName(operation, step))
    );
  });
  // What still comes from another source folder is another run's concern.
  const isOurs = (one: HandlerImport): boolean =>
    !one.specifier.startsWith(".") ||
    isWithin(srcFolder, targetOf(one)) ||
    one.typeId() === undefined;
  if (sources.length > 0) return sources.some(isOurs);

  const [, operation = "", version = ""] = /^(.+)(V\d.*)$/.exec(name) ?? [];
  return basename(file.path) === stubFileName(module, version.toLowerCase(), snakeCase(operation));
}

function targetOf({ specifier, position }: HandlerImport): string {
  return withoutExtension(resolve(dirname(position.file), specifier));
}

/** An import of the operation's Req or Res that finds nothing, or another module's type. */
function staleImport(
  file: HandlerFile,
  placed: PlacedOperation | undefined,
  wanted: Wanted,
  { root }: CtrlOptions,
): Diagnostic | undefined {
  const isOfModule = (id: string | undefined): boolean =>
    [...wanted.values()].some(
      ({ operation: { req, res } }) => req.shape.id === id || res.shape.id === id,
    );
  const isStale = (one: HandlerImport, message: Message): boolean =>
    typeNameOf(one) === message.name &&
    targetOf(one) !== withoutExtension(message.file) &&
    !isOfModule(one.typeId());

  for (const message of placed ? [placed.operation.req, placed.operation.res] : []) {
    const stale = file.imports.find((one) => isStale(one, message));
    if (!stale) continue;
    return {
      code: "stale-import",
      message: `this is not where the operation's ${message.name} is`,
      at: stale.position,
      help: `import it from ${relativePath(root, message.file)}`,
    };
  }
  return undefined;
}
