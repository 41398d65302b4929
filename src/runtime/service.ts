import type { Context } from "./context.js";
import type { ServiceType } from "./proto/file.js";

export type RpcHandler = (ctx: Context, req: never) => unknown;

/** A gRPC service with its handlers, as listed in the generated `services`. */
export interface Service {
  /** As `account.v1.Account`. */
  readonly name: string;
  /** For gfgen's servers only. */
  readonly internal: ServiceType<unknown, unknown>["internal"] & {
    readonly handlers: Readonly<Record<string, RpcHandler>>;
  };
}

export function serviceOf<Handlers extends Record<keyof Handlers, RpcHandler>>(
  { typeName, internal }: ServiceType<unknown, Handlers>,
  handlers: Handlers,
): Service {
  return { name: typeName, internal: { ...internal, handlers } };
}
