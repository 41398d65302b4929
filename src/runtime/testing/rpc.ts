import { rpcsOf, toBuffer } from "../grpc/rpc.js";
import { Validator } from "../grpc/validate.js";
import type { Codec } from "../proto/codec.js";
import type { Service } from "../service.js";
import { type Caller, callerOf, notFound } from "./caller.js";

/** Calls an rpc in this process: each message is encoded and decoded, and each request validated. */
export function rpcIn<Req, Res>(services: readonly Service[], id: string): Caller<Req, Res> {
  const all = services.flatMap(({ name, internal }) =>
    rpcsOf(name, internal).map((rpc) => ({ ...rpc, handler: internal.handlers[rpc.method] })),
  );
  const rpc = all.find(({ operation }) => operation === id);
  if (!rpc?.handler) {
    throw notFound(
      id,
      all.map(({ operation }) => operation),
    );
  }
  const { handler, reqStream, resStream } = rpc;

  return callerOf(id, resStream, async (req, ctx) => {
    const validator = new Validator([rpc.req.node]);
    const requests = (reqStream ? (req as unknown[]) : [req]).map((message) =>
      carried(rpc.req, message),
    );
    for (const message of requests) await validator.check(rpc.req.node, message, ctx);
    const res = await handler(
      ctx,
      (reqStream ? eachOf(requests, (message) => message) : requests[0]) as never,
    );
    return resStream ? eachOf(res, (message) => carried(rpc.res, message)) : carried(rpc.res, res);
  });
}

function carried(codec: Codec, message: unknown): unknown {
  return codec.decode(toBuffer(codec, message));
}

async function* eachOf(messages: unknown, convert: (message: unknown) => unknown): AsyncGenerator {
  for await (const message of messages as AsyncIterable<unknown>) yield convert(message);
}
