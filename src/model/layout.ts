// Where a module's files are.
import { basename, join } from "node:path";
import type { Operation } from "./api.js";
import { lastStep, snakeCase } from "./names.js";
import type { CtrlOptions, RunOptions } from "./options.js";
import { isImportable, withoutExtension } from "./paths.js";

export const INIT_SUFFIX = "_new.ts";
export const GRPC_SUFFIX = "_grpc.ts";

/** The usual path, and the one to take when the user has a file of that name. */
export function interfacePaths({ srcFolder }: CtrlOptions, module: string): [string, string] {
  const stem = join(srcFolder, module, lastStep(module));
  return [`${stem}.ts`, `${stem}.if.ts`];
}

export function controllerFolder({ dstFolder }: RunOptions, module: string): string {
  return join(dstFolder, module);
}

export function moduleFilePath(options: RunOptions, module: string): string {
  return join(controllerFolder(options, module), `${lastStep(module)}.ts`);
}

export function initFilePath(options: RunOptions, module: string): string {
  return join(controllerFolder(options, module), lastStep(module) + INIT_SUFFIX);
}

export function routesPath({ dstFolder }: RunOptions): string {
  return join(dstFolder, "routes.ts");
}

export function grpcFilePath(options: RunOptions, module: string): string {
  return join(controllerFolder(options, module), lastStep(module) + GRPC_SUFFIX);
}

export function servicesPath({ dstFolder }: RunOptions): string {
  return join(dstFolder, "services.ts");
}

/** `admin_user.ts`. No module's name can end in an underscore, so `index_.ts` is always free. */
export function sdkModulePath(sdkPath: string, module: string): string {
  return join(sdkPath, `${snakeCase(module).replace(/^index$/, "index_")}.ts`);
}

export function stubPath(
  options: CtrlOptions,
  module: string,
  version: string,
  operation: Operation,
): string {
  const subject = options.merge ? mergedName(operation) : snakeCase(operation.name);
  return join(options.dstFolder, module, stubFileName(module, version, subject));
}

function mergedName({ req }: Operation): string {
  const definition = withoutExtension(basename(req.file));
  return isImportable(definition) ? definition : snakeCase(definition);
}

export function stubFileName(module: string, version: string, subject: string): string {
  return `${lastStep(module)}_${version}_${subject}.ts`;
}

export function testFileName(module: string, version: string, operation: string): string {
  return stubFileName(module, version, `${snakeCase(operation)}.test`);
}
