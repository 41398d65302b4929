import type { AddressInfo } from "node:net";
import { fastify, type FastifyInstance, type FastifyReply } from "fastify";
import { destination, pino } from "pino";
import type { ContextAdditions, Logger } from "../context.js";
import { ApiError, Code } from "../errors.js";
import type { Route } from "../route.js";
import { closeOnSignal } from "../shutdown.js";
import { type ContextHook, createDispatcher } from "./dispatch.js";
import { failure } from "./envelope.js";
import type { HttpRequest, HttpResponse } from "./exchange.js";
import { fromFastify, sendToFastify } from "./fastify-adapter.js";

export interface ServeOptions {
  routes: readonly Route[];
  /** 127.0.0.1 by default. Use 0.0.0.0 to be reached from other machines. */
  host?: string | undefined;
  /** 8000 by default. 0 takes any free port. */
  port?: number | undefined;
  /** The largest request body, in bytes. 8 MiB by default. */
  bodyLimit?: number | undefined;
  /** Gives what the app adds to each `Context`. It runs before the body is read, and may throw. */
  context?: ContextHook | undefined;
  /** A pino logger, or one like it. By default, JSON lines on stderr. */
  logger?: Logger | undefined;
  /** How long `close` waits for requests in flight, in milliseconds. 10 seconds by default. */
  shutdownTimeout?: number | undefined;
  /** Whether SIGINT and SIGTERM close the server. On by default. */
  handleSignals?: boolean | undefined;
}

/** An app that has added a field to `Context` must supply it. */
type ContextIfNeeded =
  Record<never, never> extends ContextAdditions ? object : { context: ContextHook };

export interface Server {
  /** As `http://127.0.0.1:8000`. */
  readonly url: string;
  /** Stops taking requests, and resolves once those in flight have finished or been cut off. */
  close(): Promise<void>;
}

/** GoFrame's limit on the time that receiving one request may take. */
const REQUEST_TIMEOUT = 60_000;
/** A timer that is set for longer than this fires at once. */
const LONGEST_TIMER = 2 ** 31 - 1;

export async function serve(options: ServeOptions & ContextIfNeeded): Promise<Server> {
  const { routes, context, host = "127.0.0.1", port = 8000 } = options;
  const { bodyLimit = 8 * 1024 * 1024, shutdownTimeout = 10_000, handleSignals = true } = options;
  if (!(bodyLimit >= 0)) {
    throw new RangeError(`bodyLimit must be a number of bytes, not ${bodyLimit}`);
  }
  const logger = options.logger ?? pino(destination({ dest: process.stderr.fd, sync: true }));
  const dispatch = createDispatcher({ routes, bodyLimit, logger, context });

  let closing: Promise<void> | undefined;
  const app = createApp(async (request) => {
    const response = await dispatch(request);
    // A connection that is kept alive would hold up the shutdown.
    if (closing) response.headers["connection"] = "close";
    return response;
  });
  await app.listen({ host, port });

  const close = (): Promise<void> => (closing ??= drain(app, shutdownTimeout).finally(release));
  const release = handleSignals ? closeOnSignal(close) : undefined;
  return { url: urlOf(app.server.address() as AddressInfo), close };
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

async function drain(app: FastifyInstance, timeout: number): Promise<void> {
  const deadline = setTimeout(
    () => app.server.closeAllConnections(),
    Math.min(timeout, LONGEST_TIMER),
  );
  try {
    await app.close();
  } finally {
    clearTimeout(deadline);
  }
}

/** An address that stands for all interfaces is not one to call. */
function urlOf({ address, port }: AddressInfo): string {
  if (address === "0.0.0.0") return `http://127.0.0.1:${port}`;
  if (address === "::") return `http://[::1]:${port}`;
  return `http://${address.includes(":") ? `[${address}]` : address}:${port}`;
}
