import type { IncomingMessage, ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { Readable } from "node:stream";
import { fastify, type FastifyReply, type FastifyRequest } from "fastify";
import { ApiError, Code } from "../errors.js";
import { splitOnce } from "../rules/spec.js";
import { withConfig } from "../server-config.js";
import {
  addressToCall,
  bracketed,
  type ContextIfNeeded,
  type ListeningOptions,
  open,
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
/** How often Node looks for requests that are past it. Its own 30 seconds would make the limit 90. */
const TIMEOUT_CHECK = 1000;

export async function serve(given: ServeOptions & ContextIfNeeded): Promise<Server> {
  const options = withConfig(given, "server", 8000);
  const { host, port } = options;
  const dispatcher = new Dispatcher(options);
  let closing = false;
  const answer = async (raw: IncomingMessage, response: ServerResponse): Promise<void> => {
    const request = new NodeRequest(raw, response);
    const refusal = refusalOf(request.url);
    const answered = await dispatcher.answer(
      request,
      refusal ? undefined : dispatcher.find(request),
      refusal,
    );
    // A connection that is kept alive would hold up the shutdown.
    if (closing) answered.headers["connection"] = "close";
    else if (answered.body instanceof Readable) response.once("close", closeIfIdle);
    sendToNode(response, answered, dispatcher.logger);
  };
  const closeIfIdle = (): void => {
    if (closing) app.server.closeIdleConnections();
  };

  // Fastify listens and closes. Routes and bodies are the dispatcher's, which follows gf.
  const takeOver = (request: FastifyRequest, reply: FastifyReply): void =>
    void answer(request.raw, reply.hijack().raw);
  const app = fastify({
    requestTimeout: REQUEST_TIMEOUT,
    http: { connectionsCheckingInterval: TIMEOUT_CHECK },
    return503OnClosing: false,
    frameworkErrors: (_, request, reply) => takeOver(request, reply as FastifyReply),
  });
  // Going round its routing saves a twentieth of a small request. The hook is for `localhost`'s second address.
  app.server
    .removeAllListeners("request")
    .on("request", (raw, response) => void answer(raw, response));
  app.addHook("onRequest", takeOver);
  await app.listen({ host, port });

  const shutdown = {
    warn: (): void => void (closing = true),
    drain: (): Promise<void> => {
      dispatcher.close();
      return app.close();
    },
    cutOff: (): void => app.server.closeAllConnections(),
  };
  const address = app.server.address() as AddressInfo;
  const metadata = { insecure: true, protocol: "http" };
  const listener = { host: bracketed(host), port: address.port, metadata };
  return {
    url: `http://${addressToCall(address)}`,
    close: await open(listener, shutdown, options, dispatcher.logger),
  };
}

function refusalOf(url: string): ApiError | undefined {
  try {
    if (url.includes("%")) decodeURI(splitOnce(url, "?")[0]);
    return undefined;
  } catch {
    return new ApiError(Code.InvalidRequest, "The URL is not percent-encoded UTF-8");
  }
}
