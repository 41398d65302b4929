// The stubs of rpcs, and the files that join handlers to their services and modules to the server.
import { groupBy } from "../../model/group.js";
import type { HandlerPlan } from "../../model/handlers.js";
import { grpcFilePath, servicesPath } from "../../model/layout.js";
import { methodName } from "../../model/names.js";
import type { Draft } from "../../model/output.js";
import {
  type PlacedRpc,
  rpcHandlerName,
  rpcMethodName,
  rpcsOf,
  rpcSummary,
} from "../../model/proto-names.js";
import { type ProtoRpc, typeNamed } from "../../model/proto.js";
import type { SourceFile } from "../code/source-file.js";
import { type ProtoContext, renderGenerated } from "../context.js";
import { emitStubs, type StubView, summaryDoc } from "../stubs.js";
import { ProtoNames } from "./names.js";

/** Nothing for a project that has messages but no rpc. */
export function emitServices(plan: HandlerPlan<PlacedRpc>, context: ProtoContext): Draft[] {
  const modules = groupBy(rpcsOf(context.protos.files), ({ module }) => module);
  if (modules.size === 0) return [];
  const viewOf = (placed: PlacedRpc, file: SourceFile): StubView => stubView(placed, file, context);
  return [
    ...[...modules].map(([module, rpcs]) => emitModuleServices(module, rpcs, plan, context)),
    ...plan.stubFiles.map((stubFile) => emitStubs(stubFile, "rpc-stub", viewOf, context)),
    emitAllServices([...modules.keys()], context),
  ];
}

/** What every template is told of an rpc. */
function rpcView(rpc: ProtoRpc): StubView {
  return { name: rpc.name, method: rpcMethodName(rpc), doc: summaryDoc(rpcSummary(rpc)) };
}

function stubView(
  { version, service, rpc }: PlacedRpc,
  file: SourceFile,
  context: ProtoContext,
): StubView {
  const names = new ProtoNames(file, context);
  return {
    ...rpcView(rpc),
    version,
    service: service.name,
    req: names.type(typeNamed(context.protos, rpc.req.type)),
    res: names.type(typeNamed(context.protos, rpc.res.type), "Init"),
    reqStream: rpc.req.stream,
    resStream: rpc.res.stream,
  };
}

function emitModuleServices(
  module: string,
  rpcs: readonly PlacedRpc[],
  { homeOf }: HandlerPlan<PlacedRpc>,
  context: ProtoContext,
): Draft {
  const path = grpcFilePath(context.options, module);
  return renderGenerated({ path, template: "grpc", role: "services" }, context, (file) => {
    const names = new ProtoNames(file, context);
    file.declare("services");
    return {
      module,
      services: [...groupBy(rpcs, ({ service }) => service)].map(([service, own]) => ({
        version: own[0].version,
        service: names.value(service),
        rpcs: own.map((placed) => {
          const name = rpcHandlerName(placed);
          const from = homeOf(module, name);
          return { ...rpcView(placed.rpc), handler: file.import({ name, from, typeOnly: false }) };
        }),
      })),
    };
  });
}

function emitAllServices(modules: readonly string[], context: ProtoContext): Draft {
  const { options } = context;
  return renderGenerated(
    { path: servicesPath(options), template: "services", role: "services" },
    context,
    (file) => ({
      modules: modules.map((module) => ({
        module,
        services: file.import({
          name: "services",
          from: grpcFilePath(options, module),
          typeOnly: false,
          as: [`${methodName(module)}Services`],
        }),
      })),
    }),
  );
}
