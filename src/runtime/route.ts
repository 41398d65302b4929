import type { Context } from "./context.js";
import type { EnvelopeSchema, OperationSchema, Table, Types } from "./wire/table.js";

type Handler = (ctx: Context, req: never) => unknown;

/** An operation with its handler, as listed in the generated `routes`. */
export interface Route {
  /** As `user/v1/Create`. */
  readonly operation: string;
  /** For gfgen's servers only. */
  readonly internal: {
    readonly schema: OperationSchema;
    readonly types: Types | undefined;
    readonly envelope?: EnvelopeSchema | undefined;
    readonly handler: Handler;
  };
}

export function routesOf<Api extends Record<keyof Api, Handler>>(
  table: Table<Api>,
  handlers: Api,
): Route[] {
  return (Object.keys(table.operations) as (keyof Api)[]).map((method) => {
    const schema = table.operations[method];
    const internal = {
      schema,
      types: table.types,
      envelope: table.envelope,
      handler: handlers[method],
    };
    return { operation: `${table.id}/${schema.name}`, internal };
  });
}
