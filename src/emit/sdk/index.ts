import { join } from "node:path";
import type { Module, Operation } from "../../model/api.js";
import { sdkModulePath } from "../../model/layout.js";
import { clientKey, pascalCase, versionKey } from "../../model/names.js";
import type { Draft } from "../../model/output.js";
import { alternativesOf, type Types } from "../../model/shape.js";
import type { ModuleSummary } from "../../model/summary.js";
import { printKey, printString } from "../code/print.js";
import type { Imported, SourceFile } from "../code/source-file.js";
import { importSpecifier } from "../code/specifier.js";
import { type EmitContext, renderGenerated } from "../context.js";
import { operationView } from "../operation-view.js";
import { printTable } from "../table.js";
import { corePath, emitCore } from "./core.js";
import { SdkTypes } from "./types.js";

const interfaceName = (module: string, version: string): string =>
  `I${pascalCase(module)}${pascalCase(version)}`;
const tableName = (module: string, version: string): string =>
  `${versionKey(module, version)}Table`;

type IndexContext = Omit<EmitContext, "api" | "interfacePath" | "readOutput">;

export function emitSdkModules(sdkPath: string, context: EmitContext): Draft[] {
  return context.api.modules.map((module) => emitModule(sdkPath, module, context));
}

/** All of the SDK but its modules' own files. */
export function emitSdkIndex(
  sdkPath: string,
  modules: readonly ModuleSummary[],
  context: IndexContext,
): Draft[] {
  return [emitIndex(sdkPath, modules, context), ...emitCore(sdkPath, context)];
}

function importCore(
  file: SourceFile,
  sdkPath: string,
  from: string,
  name: string,
  typeOnly = true,
): Imported {
  return file.import({ name, from: corePath(sdkPath, from), typeOnly });
}

function emitIndex(
  sdkPath: string,
  modules: readonly ModuleSummary[],
  context: IndexContext,
): Draft {
  const { options } = context;
  const path = join(sdkPath, "index.ts");
  const specifierOf = (name: string): string =>
    printString(importSpecifier(path, corePath(sdkPath, name), context.extensionFor(path)));
  return renderGenerated({ path, template: "sdk-index", role: "sdk" }, context, (file) => ({
    clientModule: specifierOf("client.ts"),
    errorModule: specifierOf("error.ts"),
    ClientOptions: importCore(file, sdkPath, "client.ts", "ClientOptions"),
    connect: importCore(file, sdkPath, "client.ts", "connect", false),
    versions: modules.flatMap(({ path: module, versions }) =>
      versions.map(({ name: version }) => ({
        module,
        version,
        key: printKey(clientKey(module, version, options.sdkNoV1)),
        interface: file.import({
          name: interfaceName(module, version),
          from: sdkModulePath(sdkPath, module),
          typeOnly: true,
        }),
        table: file.import({
          name: tableName(module, version),
          from: sdkModulePath(sdkPath, module),
          typeOnly: false,
        }),
      })),
    ),
  }));
}

function emitModule(sdkPath: string, module: Module, context: EmitContext): Draft {
  const { types } = context.api;
  const path = sdkModulePath(sdkPath, module.path);
  return renderGenerated(
    { path, template: "sdk-module", role: "sdk", module: module.path },
    context,
    (file) => {
      // The index imports these names, so they are taken before any of the user's types can.
      const versions = module.versions.map((version) => ({
        version,
        interface: file.declare(interfaceName(module.path, version.name)),
        tableName: file.declare(tableName(module.path, version.name)),
      }));
      const sdkTypes = new SdkTypes(module, file, context);
      return {
        module: module.path,
        CallOptions: importCore(file, sdkPath, "client.ts", "CallOptions"),
        Table: importCore(file, sdkPath, "table.ts", "Table"),
        declarations: sdkTypes.declarations(),
        versions: versions.map(({ version, ...names }) => ({
          ...names,
          version: version.name,
          table: printTable(module, version, context, "client"),
          operations: version.operations.map((operation) => ({
            req: sdkTypes.nameOf(operation.req),
            res: sdkTypes.nameOf(operation.res),
            reqIsOptional: needsNoInput(operation, types, sdkTypes),
            ...operationView(operation, types),
          })),
        })),
      };
    },
  );
}

function needsNoInput({ req }: Operation, types: Types, sdkTypes: SdkTypes): boolean {
  return alternativesOf(req.shape, types).some(
    (shape) => shape.kind === "object" && shape.fields.every((field) => sdkTypes.isOptional(field)),
  );
}
