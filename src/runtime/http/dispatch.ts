// Finds what a request is for and answers it, with nothing of any web framework.
import { Readable } from "node:stream";
import type { ContextHook, Logger } from "../context.js";
import { ApiError, Code } from "../errors.js";
import { forCaller, ShuttingDown } from "../for-caller.js";
import { logAccess, loggerFrom } from "../logging.js";
import type { Route } from "../route.js";
import type { HandlingOptions } from "../serving.js";
import { type Envelope, envelopeOf } from "../wire/envelope.js";
import { stringifyJson } from "../wire/json.js";
import { type Segment, splitPath } from "../wire/pattern.js";
import { call, failureResponse } from "./call.js";
import { type DocsOptions, type Page, pagesFor } from "./docs.js";
import { failureBody } from "./envelope.js";
import type { HttpRequest, HttpResponse } from "./exchange.js";
import type { GuardOptions } from "./guards.js";
import { type LimitOptions, type Limits, limitsFrom } from "./limits.js";
import { prepareRoutes, type Target } from "./prepare.js";
import { PullStream } from "./pull-stream.js";
import { Exchange } from "./request-context.js";
import type { Claim, Match, Router } from "./router.js";
import {
  type HandlerFinder,
  replaced,
  type StatusHandler,
  statusHandlerFinder,
  type StatusOptions,
} from "./status-handlers.js";

export interface HttpOptions
  extends HandlingOptions, LimitOptions, GuardOptions, StatusOptions, DocsOptions {
  routes: readonly Route[];
}

export interface MountOptions extends HttpOptions {
  /** A path to put before every route, as `/api`. */
  prefix?: string | undefined;
}

export type Found = Match<Target | Page>;

/** As `/api`, or empty. */
export function prefixOf({ prefix = "" }: MountOptions): string {
  if (/^(?:\/[\w.~-]+)*\/?$/.test(prefix)) return prefix.replace(/\/$/, "");
  throw new TypeError(`A prefix is a plain path, as /api, and "${prefix}" is not`);
}

export class Dispatcher {
  readonly logger: Logger;
  readonly #router: Router<Target | Page>;
  readonly #accessLog: boolean;
  readonly #handling: { readonly context: ContextHook | undefined; readonly limits: Limits };
  readonly #statusHandlerFor: HandlerFinder | undefined;
  /** For a request that is no operation's. */
  readonly #envelope: Envelope;
  readonly #eventStreams = new Map<PullStream, Exchange>();
  #closing = false;

  constructor(options: HttpOptions) {
    const { routes, context, accessLog = false } = options;
    this.logger = loggerFrom(options);
    this.#accessLog = accessLog;
    this.#handling = { context, limits: limitsFrom(options) };
    this.#statusHandlerFor = statusHandlerFinder(options);
    this.#envelope = envelopeOf(routes[0]?.internal.envelope);
    this.#router = prepareRoutes(routes, pagesFor(options, this.logger), options);
  }

  claims(): Claim[] {
    return this.#router.claims();
  }

  find(request: HttpRequest): Found | undefined {
    return this.#router.find(request.method, pathOf(request));
  }

  /**
   * For an app with middleware of its own on some paths, which it has matched as they were spelled.
   * `//admin` and `/%61dmin` would get past that.
   */
  findAsSpelled(request: HttpRequest): Found | undefined {
    const found = this.find(request);
    const path = pathOf(request);
    if (!found || !/%|\/\//.test(path)) return found;
    const steps = splitPath(path);
    const isAsSpelled = ([part, next]: Segment, at: number): boolean =>
      part?.kind !== "text" ||
      next !== undefined ||
      encodeURI(part.text).toLowerCase() === steps[at]?.toLowerCase();
    return !path.includes("//") && found.segments.every(isAsSpelled) ? found : undefined;
  }

  /** Whether the app has asked gfgen to answer a request that nothing is found for. */
  handlesNotFound(request: HttpRequest): boolean {
    return this.#statusHandlerFor?.(request, 404) !== undefined;
  }

  /** Never rejects. With nothing found, the answer is `refusal`. */
  answer(
    request: HttpRequest,
    found: Found | undefined,
    refusal?: ApiError,
  ): Promise<HttpResponse> {
    const started = this.#accessLog ? performance.now() : 0;
    const target = found && "route" in found.target ? found.target : undefined;
    const exchange = new Exchange(request, target?.route.operation ?? "", this.logger);
    const response =
      found && target
        ? call(target, exchange, found.values, this.#handling)
        : Promise.resolve(this.#answerOther(exchange, found?.target as Page | undefined, refusal));
    // Each further promise is a measurable part of a small request.
    const isFinal =
      !this.#accessLog && !this.#statusHandlerFor && target?.endpoint.reply !== "events";
    return isFinal ? response : this.#followUp(response, exchange, target, started);
  }

  /** Ends the streams of events, which would not end of themselves. */
  close(): void {
    this.#closing = true;
    for (const [stream, { controller }] of this.#eventStreams) {
      stream.interrupt(new ShuttingDown());
      controller.abort();
    }
  }

  async #followUp(
    pending: Promise<HttpResponse>,
    exchange: Exchange,
    target: Target | undefined,
    started: number,
  ): Promise<HttpResponse> {
    const { request, ctx } = exchange;
    let response = await pending;
    const statusHandler = this.#statusHandlerFor?.(request, response.status);
    if (statusHandler) response = await handleStatus(statusHandler, exchange, response);
    const { body, status } = response;
    if (body instanceof PullStream && target?.endpoint.reply === "events") {
      this.#keep(body, exchange);
    }
    if (!this.#accessLog) return response;

    // A path holds the values of fields, and a route does not.
    const route = target?.endpoint.schema.path ?? firstStepOf(pathOf(request));
    const log = (): void =>
      logAccess(ctx, started, {
        method: request.method,
        route,
        status,
        code: exchange.error?.code ?? Code.OK,
      });
    if (body instanceof Readable) body.once("close", log);
    else log();
    return response;
  }

  #keep(stream: PullStream, exchange: Exchange): void {
    this.#eventStreams.set(stream, exchange);
    stream.once("close", () => this.#eventStreams.delete(stream));
    if (this.#closing) this.close();
  }

  #answerOther(
    exchange: Exchange,
    page: Page | undefined,
    refusal = new ApiError(Code.NotFound),
  ): HttpResponse {
    const { request, headers, ctx } = exchange;
    try {
      if (!page) throw refusal;
      const { status = 200, type, body } = page.render(request.base, pathOf(request));
      return { status, headers: { ...headers, "content-type": type }, body };
    } catch (error) {
      exchange.error = forCaller(error, ctx);
      const body = stringifyJson(failureBody(this.#envelope, exchange.error, ctx.traceId));
      return failureResponse(exchange.error.status, exchange, body);
    }
  }
}

function firstStepOf(path: string): string {
  const [step = ""] = /^\/?[^/]{0,40}/.exec(path) ?? [];
  return step === path ? path : `${step}...`;
}

function pathOf({ url, base }: HttpRequest): string {
  const end = url.indexOf("?");
  return url.slice(base.length, end < 0 ? undefined : end);
}

async function handleStatus(
  handler: StatusHandler,
  exchange: Exchange,
  response: HttpResponse,
): Promise<HttpResponse> {
  const { ctx, request, error, headers } = exchange;
  const before = { ...headers };
  try {
    const { method, url } = request;
    const replacement = await handler(ctx, { status: response.status, method, url, error });
    const final = replacement === undefined ? response : replaced(response, replacement);
    const set = Object.entries(headers).filter(([name, value]) => before[name] !== value);
    return { ...final, headers: { ...final.headers, ...Object.fromEntries(set) } };
  } catch (err) {
    ctx.log.error({ err }, "A status handler failed");
    return response;
  }
}
