import { validateHeaderName, validateHeaderValue } from "node:http";
import type { BaseContext, Logger } from "../context.js";
import type { ApiError } from "../errors.js";
import { continueTrace } from "../trace.js";
import { TracedContext } from "../traced-context.js";
import { checkStatus, headerOf, type HttpRequest, type ResponseHeaders } from "./exchange.js";

/** A request, and what is settled so far of its response. */
export class Exchange {
  readonly request: HttpRequest;
  readonly ctx: RequestContext;
  readonly headers: ResponseHeaders;
  status = 200;
  error: ApiError | undefined;
  #controller: AbortController | undefined;

  constructor(request: HttpRequest, operation: string, logger: Logger) {
    this.request = request;
    this.ctx = new RequestContext(this, operation, logger);
    this.headers = { "trace-id": this.ctx.traceId };
  }

  /** Made only when it is asked for. */
  get controller(): AbortController {
    if (this.#controller) return this.#controller;
    const controller = new AbortController();
    this.request.onAbort(() => controller.abort());
    return (this.#controller = controller);
  }
}

/** Its methods are bound, so they can be destructured. */
class RequestContext extends TracedContext implements BaseContext {
  readonly #exchange: Exchange;

  constructor(exchange: Exchange, operation: string, logger: Logger) {
    super(operation, continueTrace(headerOf(exchange.request, "traceparent")), logger);
    this.#exchange = exchange;
  }

  get signal(): AbortSignal {
    return this.#exchange.controller.signal;
  }

  readonly header = (name: string): string | undefined =>
    headerOf(this.#exchange.request, name.toLowerCase());

  readonly setHeader = (name: string, value: string | readonly string[]): void => {
    validateHeaderName(name);
    for (const item of [value].flat()) validateHeaderValue(name, item);
    this.#exchange.headers[name.toLowerCase()] = typeof value === "string" ? value : [...value];
  };

  readonly setStatus = (status: number): void => {
    checkStatus(status);
    this.#exchange.status = status;
  };
}
