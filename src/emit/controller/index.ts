import type { HandlerPlan } from "../../model/handlers.js";
import type { Draft } from "../../model/output.js";
import type { EmitContext } from "../context.js";
import { emitInterface } from "./interface.js";
import { emitStubs } from "./stubs.js";
import { emitInit, emitRoutes } from "./wiring.js";

export function emitControllers(plan: HandlerPlan, context: EmitContext): Draft[] {
  return [
    ...context.api.modules.flatMap((module) => [
      emitInterface(module, context),
      emitInit(module, plan, context),
    ]),
    ...plan.stubFiles.map((stubFile) => emitStubs(stubFile, context)),
    emitRoutes(context),
  ];
}
