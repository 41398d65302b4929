// Handlers whose operation is gone.
import { basename, dirname, resolve } from "node:path";
import type { Diagnostics } from "../model/diagnostic.js";
import type { ExportedValue, HandlerFile } from "../model/handlers.js";
import { stubFileName } from "../model/layout.js";
import { handlerName, snakeCase } from "../model/names.js";
import type { CtrlOptions } from "../model/options.js";
import { isWithin } from "../model/paths.js";

/** Warns of the file's orphans, unless `--clear` can take the whole file. Returns whether it can. */
export function checkOrphans(
  file: HandlerFile,
  module: string,
  wanted: ReadonlySet<string>,
  options: CtrlOptions,
  diagnostics: Diagnostics,
): boolean {
  const unclaimed = file.exports.filter(({ name, forwarded }) => !forwarded && !wanted.has(name));
  const orphans = unclaimed.filter((value) => wasHandler(value, file, module, options));
  if (orphans.length === 0) return false;

  const { onlyStubs, stubs } = file.outline();
  const clearable = onlyStubs && orphans.length === unclaimed.length;
  if (clearable && options.clear) return true;
  for (const { name, position } of orphans) {
    const why = stubs.has(name) ? "shares its file with your code" : "has your code in it";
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

/** A handler is named after a Req or Res that its file imports from a version, or after the file. */
function wasHandler(
  { name }: ExportedValue,
  file: HandlerFile,
  module: string,
  { srcFolder }: CtrlOptions,
): boolean {
  const sources = file.imports.flatMap(({ specifier, imported, local }) => {
    const operation = /^(.+)Re[qs]$/.exec(imported === "default" ? local : imported)?.[1];
    const isMatch =
      operation && specifier.split("/").some((step) => name === handlerName(operation, step));
    return isMatch ? [specifier] : [];
  });
  // What comes from another source folder is another run's concern.
  const isOurs = (specifier: string): boolean =>
    !specifier.startsWith(".") || isWithin(srcFolder, resolve(dirname(file.path), specifier));
  if (sources.length > 0) return sources.some(isOurs);

  const [, operation = "", version = ""] = /^(.+)(V\d.*)$/.exec(name) ?? [];
  return basename(file.path) === stubFileName(module, version.toLowerCase(), snakeCase(operation));
}
