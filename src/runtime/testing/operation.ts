import { bind } from "../bind/binder.js";
import { Rulebook } from "../bind/rulebook.js";
import type { Route } from "../route.js";
import { encode } from "../wire/encode.js";
import { linkEndpoint } from "../wire/endpoint.js";
import { Linker } from "../wire/link.js";
import { type Caller, callerOf, notFound } from "./caller.js";

/** Calls an operation in this process: its request is encoded, bound and validated, and its result checked. */
export function operationIn<Req, Res>(routes: readonly Route[], id: string): Caller<Req, Res> {
  const route = routes.find(({ operation }) => operation === id);
  if (!route) {
    throw notFound(
      id,
      routes.map(({ operation }) => operation),
    );
  }
  const { schema, types, handler } = route.internal;
  const endpoint = linkEndpoint(schema, new Linker(types));
  // Only what the Res declares comes back, as for a client.
  const checked = (res: unknown): unknown =>
    bind(endpoint.res, encode(endpoint.res, res, `${schema.name}Res`, "throw"), "response").value;
  async function* eachChecked(events: unknown): AsyncGenerator {
    for await (const event of events as AsyncIterable<unknown>) yield checked(event);
  }

  return callerOf(id, endpoint.reply === "events", async (req, ctx) => {
    const rulebook = new Rulebook();
    rulebook.add(endpoint.req);
    const { value, report } = bind(
      endpoint.req,
      encode(endpoint.req, req, `${schema.name}Req`, "send"),
      "request",
      rulebook,
    );
    await report.refuseIfFailed(ctx);
    const res = await handler(ctx, value as never);
    if (endpoint.reply === "events") return eachChecked(res);
    return endpoint.reply === "json"
      ? checked(endpoint.res.kind === "object" ? (res ?? {}) : res)
      : res;
  });
}
