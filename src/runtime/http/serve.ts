import type { AddressInfo } from "node:net";
import { fastify, type FastifyInstance, type FastifyReply } from "fastify";
import { ApiError, Code } from "../errors.js";
import type { Route } from "../route.js";
import {
  addressToCall,
  closerFor,
  type ContextIfNeeded,
  DEFAULT_HOST,
  loggerFrom,
  type ServingOptions,
} from "../serving.js";
import { createDispatcher } from "./dispatch.js";
import { failure } from "./envelope.js";
import type { HttpRequest, HttpResponse } from "./exchange.js";
import { fromFastify, sendToFastify } from "./fastify-adapter.js";

export interface ServeOptions extends ServingOptions {
  routes: readonly Route[];
  /** 8000 by default. 0 takes any free port. */
  port?: number | undefined;
  /** The largest request body, in bytes. 8 MiB by default. */
  bodyLimit?: number | undefined;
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
  const {
    routes,
    context,
    host = DEFAULT_HOST,
    port = 8000,
    bodyLimit = 8 * 1024 * 1024,
  } = options;
  if (!(bodyLimit >= 0)) {
    throw new RangeError(`bodyLimit must be a number of bytes, not ${bodyLimit}`);
  }
  const dispatch = createDispatcher({ routes, bodyLimit, logger: loggerFrom(options), context });

  let closing = false;
  const app = createApp(async (request) => {
    const response = await dispatch(request);
    // A connection that is kept alive would hold up the shutdown.
    if (closing) response.headers["connection"] = "close";
    return response;
  });
  await app.listen({ host, port });

  const drain = (): Promise<void> => {
    closing = true;
    return app.close();
  };
  return {
    url: `http://${addressToCall(app.server.address() as AddressInfo)}`,
    close: closerFor({ drain, cutOff: () => app.server.closeAllConnections() }, options),
  };
}

function createApp(dispatch: (request: HttpRequest) => Promise<HttpResponse>): FastifyInstance {
  const app = fastify({
    requestTimeout: REQUEST_TIMEOUT,
    return503OnClosing: false,
    frameworkErrors: (_error, _request, reply) => {
      const error = new ApiError(Code.InvalidRequest, "The URL is not percent-encoded UTF-8");
      sendToFastify(reply as FastifyReply, failure(error, {}));
    },
  });
  // Answering from the first hook leaves routes and bodies to the dispatcher, which follows gf.
  app.addHook("onRequest", async (request, reply) =>
    sendToFastify(reply, await dispatch(fromFastify(request, reply))),
  );
  return app;
}
