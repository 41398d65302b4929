import type { AddressInfo } from "node:net";
import { Readable } from "node:stream";
import { fastify, type FastifyReply, type FastifyRequest } from "fastify";
import { ApiError, Code } from "../errors.js";
import {
  addressToCall,
  closerFor,
  type ContextIfNeeded,
  DEFAULT_HOST,
  type ListeningOptions,
} from "../serving.js";
import { Dispatcher, type HttpOptions } from "./dispatch.js";
import { NodeRequest, sendToNode } from "./node-adapter.js";

export interface ServeOptions extends HttpOptions, ListeningOptions {
  /** 8000 by default. 0 takes any free port. */
  port?: number | undefined;
}

export interface Server {
  /** As `http://127.0.0.1:8000`. */
  readonly url: string;
  /** Stops taking requests, and resolves once those in flight have finished or been cut off. */
  close(): Promise<void>;
}

/** GoFrame's limit on the time that receiving one request may take. */
const REQUEST_TIMEOUT = 60_000;

export async function serve(options: ServeOptions & ContextIfNeeded): Promise<Server> {
  const { host = DEFAULT_HOST, port = 8000 } = options;
  const dispatcher = new Dispatcher(options);
  let closing = false;
  const answer = async (
    { raw }: FastifyRequest,
    reply: FastifyReply,
    refusal?: ApiError,
  ): Promise<void> => {
    const request = new NodeRequest(raw, reply.hijack().raw);
    const response = await dispatcher.answer(
      request,
      refusal ? undefined : dispatcher.find(request),
      refusal,
    );
    // A connection that is kept alive would hold up the shutdown.
    if (closing) response.headers["connection"] = "close";
    else if (response.body instanceof Readable) reply.raw.once("close", closeIfIdle);
    sendToNode(reply.raw, response);
  };
  const closeIfIdle = (): void => {
    if (closing) app.server.closeIdleConnections();
  };

  const app = fastify({
    requestTimeout: REQUEST_TIMEOUT,
    return503OnClosing: false,
    frameworkErrors: (_, request, reply) =>
      void answer(
        request,
        reply as FastifyReply,
        new ApiError(Code.InvalidRequest, "The URL is not percent-encoded UTF-8"),
      ),
  });
  // Answering from the first hook leaves routes and bodies to the dispatcher, which follows gf.
  app.addHook("onRequest", (request, reply) => void answer(request, reply));
  await app.listen({ host, port });

  const drain = (): Promise<void> => {
    closing = true;
    dispatcher.close();
    return app.close();
  };
  return {
    url: `http://${addressToCall(app.server.address() as AddressInfo)}`,
    close: closerFor({ drain, cutOff: () => app.server.closeAllConnections() }, options),
  };
}
