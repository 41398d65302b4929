// A project's whole API, over HTTP and gRPC, for the commands that look at it as one.
import { type Api, operationsOf, type PlacedOperation } from "./api.js";
import type { CtrlOptions, PbOptions } from "./options.js";
import type { Protos } from "./proto.js";
import { type PlacedRpc, rpcsOf } from "./proto-names.js";

/** One for each entry of the config. */
export interface Sources {
  readonly ctrl: readonly CtrlOptions[];
  readonly pb: readonly PbOptions[];
}

export interface HttpApi {
  readonly options: CtrlOptions;
  readonly api: Api;
}

export interface GrpcApi {
  readonly options: PbOptions;
  readonly protos: Protos;
}

export interface Whole {
  readonly http: readonly HttpApi[];
  readonly grpc: readonly GrpcApi[];
}

export type WholeOperation = PlacedOperation & HttpApi;
export type WholeRpc = PlacedRpc & GrpcApi;

export function allOperations({ http }: Whole): WholeOperation[] {
  return http.flatMap((one) =>
    operationsOf(one.api.modules).map((placed) => ({ ...one, ...placed })),
  );
}

export function allRpcs({ grpc }: Whole): WholeRpc[] {
  return grpc.flatMap((one) => rpcsOf(one.protos.files).map((placed) => ({ ...one, ...placed })));
}
