import type { HandlerPlan } from "../../model/handlers.js";
import type { Draft } from "../../model/output.js";
import type { PlacedRpc } from "../../model/proto-names.js";
import type { ProtoContext } from "../context.js";
import { emitPbFile } from "./pb-file.js";
import { emitServices } from "./services.js";

export function emitProtos(plan: HandlerPlan<PlacedRpc>, context: ProtoContext): Draft[] {
  return [
    ...context.protos.files.map((file) => emitPbFile(file, context)),
    ...emitServices(plan, context),
  ];
}
