import type { IncomingMessage, ServerResponse } from "node:http";
import { Readable } from "node:stream";
import type { Context, MiddlewareHandler } from "hono";
import { basePath, matchedRoutes } from "hono/route";
import type { StatusCode } from "hono/utils/http-status";
import { onDisconnect } from "./http/disconnect.js";
import { Dispatcher, type MountOptions, prefixOf } from "./http/dispatch.js";
import { CUMULATIVE, type HttpRequest, type HttpResponse } from "./http/exchange.js";
import type { ContextIfNeeded } from "./serving.js";

interface App {
  use(path: string, handler: MiddlewareHandler): unknown;
}

/** What @hono/node-server gives as `env`. */
interface NodeBindings {
  readonly incoming?: IncomingMessage;
  readonly outgoing?: ServerResponse;
}

/** Adds the routes to an app, after the middleware that it has so far. */
export function mount(app: App, options: MountOptions & ContextIfNeeded): void {
  const dispatcher = new Dispatcher(options);
  const prefix = prefixOf(options);
  app.use(`${prefix}/*`, async (c, next) => {
    const request = requestOf(c, basePath(c).replace(/\/$/, "") + prefix);
    const found = dispatcher.findAsSpelled(request);
    if (!found) {
      await next();
      // A 404 that one of the app's own routes gave is that route's answer.
      const isUnrouted =
        c.res.status === 404 && matchedRoutes(c).every(({ method }) => method === "ALL");
      if (!isUnrouted || !dispatcher.handlesNotFound(request)) return;
      c.res.headers.delete("content-type");
    }
    respond(c, await dispatcher.answer(request, found));
  });
}

function requestOf({ req, env }: Context, base: string): HttpRequest {
  const { raw } = req;
  const { pathname, search, host } = new URL(raw.url);
  // Hono keeps a body that a middleware has read.
  async function* readBefore(): AsyncGenerator<Buffer> {
    yield Buffer.from(await req.arrayBuffer());
  }
  return {
    method: raw.method,
    url: pathname + search,
    base,
    headers: { host, ...req.header() },
    hasBody: raw.method !== "GET" && raw.method !== "HEAD",
    body: () =>
      Readable.from(raw.bodyUsed ? readBefore() : (raw.body ?? []), { objectMode: false }),
    onAbort(listener) {
      // On Node, Hono's signal misses the end of a request that is pipelined behind another.
      const { incoming, outgoing } = (env ?? {}) as NodeBindings;
      if (incoming && outgoing?.socket === null) return onDisconnect(incoming, outgoing, listener);
      if (raw.signal.aborted) listener();
      else raw.signal.addEventListener("abort", listener, { once: true });
    },
  };
}

/** Hono lays the headers that the app's middleware has set over a new response, so gfgen's go on last. */
function respond(c: Context, { status, headers, body }: HttpResponse): void {
  const content = body instanceof Readable ? webStreamOf(body) : (body ?? null);
  c.res = c.newResponse(content as string | null, status as StatusCode);
  for (const [name, value] of Object.entries(headers)) {
    if (!CUMULATIVE.includes(name)) c.res.headers.delete(name);
    for (const one of [value].flat()) c.res.headers.append(name, one);
  }
}

/** `Readable.toWeb` of Node 20 counts chunks where it should count bytes, and reads far ahead. */
function webStreamOf(body: Readable): ReadableStream<Uint8Array> {
  const chunks = body[Symbol.asyncIterator]() as AsyncIterator<Uint8Array, undefined>;
  return new ReadableStream({
    async pull(controller) {
      const { done, value } = await chunks.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
    cancel: () => void body.destroy(),
  });
}
