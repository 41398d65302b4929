import type { IncomingMessage, ServerResponse } from "node:http";
import { Readable } from "node:stream";
import { Dispatcher, type MountOptions, prefixOf } from "./http/dispatch.js";
import { CUMULATIVE, type HttpResponse } from "./http/exchange.js";
import { NodeRequest, sendToNode } from "./http/node-adapter.js";
import type { ContextIfNeeded } from "./serving.js";

interface Request extends IncomingMessage {
  readonly baseUrl?: string;
  readonly originalUrl?: string;
  readonly body?: unknown;
}

type Handler = (
  request: Request,
  response: ServerResponse,
  next: (error?: unknown) => void,
) => void;

/** An app or a router. */
interface App {
  use(path: string, handler: Handler): unknown;
}

/** Adds the routes to an app or a router, after the middleware that it has so far. */
export function mount(app: App, options: MountOptions & ContextIfNeeded): void {
  const dispatcher = new Dispatcher(options);
  const path = prefixOf(options) || "/";
  const handlerFor =
    (isLast: boolean): Handler =>
    (given, response, next) => {
      const { baseUrl = "", url = "/", originalUrl = "" } = given;
      // Express drops a slash that is doubled after a prefix, and the app's middleware has seen both.
      if (originalUrl.startsWith(`${baseUrl}//`)) return next();
      const request = new NodeRequest(
        given,
        response,
        baseUrl,
        baseUrl + url,
        bodyReadBefore(given),
      );
      const found = isLast ? undefined : dispatcher.findAsSpelled(request);
      if (!found && !(isLast && dispatcher.handlesNotFound(request))) return next();
      void dispatcher
        .answer(request, found)
        .then((answer) => sendToNode(response, addedTo(response, answer), dispatcher.logger));
    };

  const forRoutes = handlerFor(false);
  let isSetUp = false;
  app.use(path, (request, response, next) => {
    // By the first request the app has all of its own routes, so this comes after them.
    if (!isSetUp) app.use(path, handlerFor(true));
    isSetUp = true;
    forRoutes(request, response, next);
  });
}

function addedTo(response: ServerResponse, answer: HttpResponse): HttpResponse {
  const headers = { ...answer.headers };
  for (const name of CUMULATIVE) {
    const [theirs, ours] = [response.getHeader(name), headers[name]];
    if (theirs !== undefined && ours !== undefined) {
      headers[name] = [theirs, ours].flat().map(String);
    }
  }
  return { ...answer, headers };
}

/** What a parser such as `express.json()` has made of the body, as bytes again. */
function bodyReadBefore({ readableEnded, body }: Request): Readable | undefined {
  if (!readableEnded) return undefined;
  const bytes =
    body instanceof Uint8Array || typeof body === "string" ? body : JSON.stringify(body ?? {});
  return Readable.from([Buffer.from(bytes)]);
}
