import type { PlacedOperation } from "../../model/api.js";
import type { HandlerPlan } from "../../model/handlers.js";
import type { Draft } from "../../model/output.js";
import type { Types } from "../../model/shape.js";
import type { SourceFile } from "../code/source-file.js";
import type { EmitContext } from "../context.js";
import { operationView } from "../operation-view.js";
import { emitStubs, type StubView, summaryDoc } from "../stubs.js";
import { emitInterface } from "./interface.js";
import { importMessages } from "./messages.js";
import { emitInit } from "./wiring.js";

export function emitControllers(plan: HandlerPlan<PlacedOperation>, context: EmitContext): Draft[] {
  return [
    ...context.api.modules.flatMap((module) => [
      emitInterface(module, context),
      emitInit(module, plan, context),
    ]),
    ...plan.stubFiles.map((stubFile) =>
      emitStubs(
        stubFile,
        "stub",
        (placed, file) => stubView(placed, file, context.api.types),
        context,
      ),
    ),
  ];
}

function stubView(
  { version, operation }: PlacedOperation,
  file: SourceFile,
  types: Types,
): StubView {
  return {
    version: version.name,
    ...operationView(operation, types),
    ...importMessages(file, version, operation),
    doc: summaryDoc(operation.summary),
  };
}
