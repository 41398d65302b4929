// How an operation's handler is named, and how to tell one that its operation has left behind.
import { basename } from "node:path";
import { type Message, type Module, operationsOf, type PlacedOperation } from "../model/api.js";
import type { Diagnostic } from "../model/diagnostic.js";
import {
  type Convention,
  type ExportedValue,
  type HandlerFile,
  type HandlerImport,
  importedFile,
} from "../model/handlers.js";
import { stubFileName, stubPath } from "../model/layout.js";
import { handlerName, snakeCase } from "../model/names.js";
import type { CtrlOptions } from "../model/options.js";
import { isWithin, relativePath, withoutExtension } from "../model/paths.js";
import { PB_SUFFIX } from "../model/proto-names.js";

export function operationConvention(
  modules: readonly Module[],
  options: CtrlOptions,
  template: string,
): Convention<PlacedOperation> {
  return {
    noun: "operation",
    handlers: operationsOf(modules).map((placed) => {
      const { module, version, operation } = placed;
      return {
        subject: placed,
        module: module.path,
        name: handlerName(operation.name, version.name),
        position: operation.req.position,
        stubPath: stubPath(options, module.path, version.name, operation),
      };
    }),
    template,
    summaryOf: ({ operation }) => operation.summary,
    hasStubTypes: ({ req, res }) =>
      typeNameOf(req).endsWith("Req") &&
      typeNameOf(res) === typeNameOf(req).replace(/q$/, "s") &&
      [req, res].every((one) => mayBeDefinition(one, options)),
    isReq: (type, { operation: { req } }, isOwn) =>
      (isOwn && typeNameOf(type) === req.name) || type.typeId() === req.shape.id,
    wasHandler: (value, file, { module }) => wasHandler(value, file, module, options),
    staleness: (file, placed) => staleImport(file, placed, options),
  };
}

function typeNameOf({ imported, local }: HandlerImport): string {
  return imported === "default" ? local : imported;
}

/** What comes from a proto, or still from another source folder, is another run's concern. */
function mayBeDefinition(one: HandlerImport, { srcFolder }: CtrlOptions): boolean {
  return (
    !importedFile(one).endsWith(PB_SUFFIX) &&
    (!one.specifier.startsWith(".") ||
      isWithin(srcFolder, importedFile(one)) ||
      one.typeId() === undefined)
  );
}

/**
 * A handler is named after a Req or Res that its file imports from a version, or after the file.
 */
function wasHandler(
  { name }: ExportedValue,
  file: HandlerFile,
  module: string,
  options: CtrlOptions,
): boolean {
  const sources = file.imports.filter((one) => {
    const operation = /^(.+)Re[qs]$/.exec(typeNameOf(one))?.[1];
    return (
      operation && one.specifier.split("/").some((step) => name === handlerName(operation, step))
    );
  });
  if (sources.length > 0) return sources.some((one) => mayBeDefinition(one, options));

  const [, operation = "", version = ""] = /^(.+)(V\d.*)$/.exec(name) ?? [];
  return basename(file.path) === stubFileName(module, version.toLowerCase(), snakeCase(operation));
}

/** An import of the operation's Req or Res that finds nothing, or another module's type. */
function staleImport(
  file: HandlerFile,
  { module, operation }: PlacedOperation,
  { root }: CtrlOptions,
): Diagnostic | undefined {
  const isOfModule = (id: string | undefined): boolean =>
    operationsOf([module]).some(
      ({ operation: { req, res } }) => req.shape.id === id || res.shape.id === id,
    );
  const isStale = (one: HandlerImport, message: Message): boolean =>
    typeNameOf(one) === message.name &&
    withoutExtension(importedFile(one)) !== withoutExtension(message.file) &&
    !isOfModule(one.typeId());

  for (const message of [operation.req, operation.res]) {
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
