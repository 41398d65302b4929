import type { Module } from "../../model/api.js";
import { interfaceName, lastStep, versionKey } from "../../model/names.js";
import type { Draft } from "../../model/output.js";
import { type EmitContext, renderGenerated } from "../context.js";
import { operationView } from "../operation-view.js";
import { printTable } from "../table.js";
import { importMessages } from "./messages.js";

/** `userV1Table` */
export function tableName(module: string, version: string): string {
  return `${versionKey(lastStep(module), version)}Table`;
}

export function emitInterface(module: Module, context: EmitContext): Draft {
  const path = context.interfacePath(module.path);
  return renderGenerated(
    { path, template: "interface", role: "interface", module: module.path },
    context,
    (file) => ({
      module: module.path,
      versions: module.versions.map((version) => ({
        version: version.name,
        interface: file.declare(interfaceName(module.path, version.name)),
        tableName: file.declare(tableName(module.path, version.name)),
        table: printTable(module, version, context, "server"),
        operations: version.operations.map((operation) =>
          Object.assign(
            operationView(operation, context.api.types),
            importMessages(file, version, operation),
          ),
        ),
      })),
    }),
  );
}
