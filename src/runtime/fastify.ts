import { Readable } from "node:stream";
import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import { Dispatcher, type Found, type MountOptions, prefixOf } from "./http/dispatch.js";
import type { HttpRequest } from "./http/exchange.js";
import { NodeRequest } from "./http/node-adapter.js";
import type { Claim } from "./http/router.js";
import { splitOnce } from "./rules/spec.js";
import type { ContextIfNeeded } from "./serving.js";

/** Whatever its server, logger and type provider are. */
interface App {
  register(plugin: never, options: never): unknown;
}

const EVERY_METHOD = ["GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"];

/** Adds the routes to an app. Its hooks run for them as for its own. */
export function mount(app: App, options: MountOptions & ContextIfNeeded): void {
  const dispatcher = new Dispatcher(options);
  const prefix = prefixOf(options);

  const plugin = async (scope: FastifyInstance): Promise<void> => {
    const baseSteps = scope.prefix.split("/").filter(Boolean).length;
    const requestOf = ({ raw, body }: FastifyRequest, reply: FastifyReply): HttpRequest => {
      // The app's own prefix may have parameters.
      const base = (raw.url ?? "").split(/[/?]/, baseSteps + 1).join("/");
      return new NodeRequest(
        raw,
        reply.raw,
        base,
        raw.url,
        body instanceof Readable && body !== raw ? body : undefined,
      );
    };
    const send = async (
      request: HttpRequest,
      found: Found | undefined,
      reply: FastifyReply,
    ): Promise<FastifyReply> => {
      const { status, headers, body } = await dispatcher.answer(request, found);
      // Fastify itself adds cookies to those that the reply has.
      const vary = headers["vary"] && reply.getHeader("vary");
      if (vary) headers["vary"] = [vary, headers["vary"]].flat().join(", ");
      // While a compressor holds back the first bytes, Fastify would answer with an error of its own.
      if (body instanceof Readable) body.once("error", () => reply.raw.destroy());
      return reply.code(status).headers(headers).send(body);
    };
    const handler = async (given: FastifyRequest, reply: FastifyReply): Promise<FastifyReply> => {
      const request = requestOf(given, reply);
      const found = dispatcher.findAsSpelled(request);
      if (found || dispatcher.handlesNotFound(request)) return send(request, found, reply);
      if (given.is404) return reply.code(404).send(notFoundBody(request));
      reply.callNotFound();
      return reply;
    };

    // Bodies are left for the dispatcher to read, once the guards have passed.
    scope.removeAllContentTypeParsers();
    scope.addContentTypeParser("*", (_, payload, done) => done(null, payload));
    scope.addHook("preClose", async () => dispatcher.close());
    for (const [method, url] of routesFor(dispatcher.claims())) {
      scope.route({
        method,
        url,
        handler,
        exposeHeadRoute: false,

        schema: { hide: true } as object,
      });
    }
    if (hasNotFoundHandler(options)) scope.setNotFoundHandler(handler);
  };
  void (app as FastifyInstance).register(plugin, { prefix });
}

/** Each route's fixed start, and a wildcard: the dispatcher matches the rest, by GoFrame's rules. */
function routesFor(claims: readonly Claim[]): (readonly [method: string, url: string])[] {
  const routes = claims.flatMap(({ method, segments }) => {
    const texts = segments.map(([part, next]) =>
      part?.kind === "text" && !next && !/[:*]/.test(part.text) ? part.text : undefined,
    );
    const open = texts.indexOf(undefined);
    const start = texts
      .slice(0, open < 0 ? undefined : open)
      .map((text) => `/${text}`)
      .join("");
    const mayEndThere = open < 0 || segments[open]?.[0]?.kind === "rest";
    const urls = [...(mayEndThere ? [start || "/"] : []), ...(open < 0 ? [] : [`${start}/*`])];
    return (method === "ALL" ? EVERY_METHOD : [method]).flatMap((one) =>
      urls.map((url) => `${one} ${url}`),
    );
  });
  return [...new Set(routes)].map((route) => splitOnce(route, " "));
}

function hasNotFoundHandler({ statusHandlers, statusHandlersByHost = {} }: MountOptions): boolean {
  return [statusHandlers, ...Object.values(statusHandlersByHost)].some(
    (handlers) => handlers?.[404],
  );
}

/** Fastify's own, for a host that has no handler. */
function notFoundBody({ method, url }: HttpRequest): object {
  return { message: `Route ${method}:${url} not found`, error: "Not Found", statusCode: 404 };
}
