// The files that join handlers to their interfaces, and modules to the server.
import type { Module } from "../../model/api.js";
import type { HandlerPlan } from "../../model/handlers.js";
import { initFilePath, routesPath } from "../../model/layout.js";
import {
  constructorName,
  handlerName,
  interfaceName,
  pascalCase,
  versionKey,
} from "../../model/names.js";
import type { Draft } from "../../model/output.js";
import type { ModuleSummary } from "../../model/summary.js";
import { type EmitContext, type RenderContext, renderGenerated } from "../context.js";
import { operationView } from "../operation-view.js";
import { tableName } from "./interface.js";

export function emitInit(
  module: Module,
  { homeOf }: HandlerPlan<unknown>,
  context: EmitContext,
): Draft {
  const path = initFilePath(context.options, module.path);
  const interfacePath = context.interfacePath(module.path);
  return renderGenerated(
    { path, template: "init", role: "controller", module: module.path },
    context,
    (file) => ({
      module: module.path,
      versions: module.versions.map((version) => ({
        version: version.name,
        factory: file.declare(constructorName(version.name)),
        interface: file.import({
          name: interfaceName(module.path, version.name),
          from: interfacePath,
          typeOnly: true,
        }),
        operations: version.operations.map((operation) => {
          const name = handlerName(operation.name, version.name);
          const handler = file.import({
            name,
            from: homeOf(module.path, name),
            typeOnly: false,
            as: [name, `${name}Handler`],
          });
          return { ...operationView(operation, context.api.types), handler };
        }),
      })),
    }),
  );
}

export function emitRoutes(modules: readonly ModuleSummary[], context: RenderContext): Draft {
  const { options } = context;
  return renderGenerated(
    { path: routesPath(options), template: "routes", role: "controller" },
    context,
    (file) => ({
      versions: modules.flatMap((module) =>
        module.versions.map((version) => {
          const key = versionKey(module.path, version.name);
          return {
            module: module.path,
            version: version.name,
            table: file.import({
              name: tableName(module.path, version.name),
              from: module.interfacePath,
              typeOnly: false,
              as: [`${key}Table`],
            }),
            factory: file.import({
              name: constructorName(version.name),
              from: initFilePath(options, module.path),
              typeOnly: false,
              as: [`new${pascalCase(key)}`],
            }),
          };
        }),
      ),
    }),
  );
}
