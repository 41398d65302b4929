import { validateHeaderName, validateHeaderValue } from "node:http";
import type { BaseContext, Logger } from "../context.js";
import type { Trace } from "../trace.js";
import { TracedContext } from "../traced-context.js";
import { headerOf, type HttpRequest, type ResponseHeaders } from "./exchange.js";

/** What a handler has set for its response. */
export interface ResponseDraft {
  status: number;
  readonly headers: ResponseHeaders;
}

export interface Call {
  readonly operation: string;
  readonly request: HttpRequest;
  readonly trace: Trace;
  readonly draft: ResponseDraft;
  readonly logger: Logger;
}

/** Its methods are bound, so they can be destructured. */
export class RequestContext extends TracedContext implements BaseContext {
  readonly #call: Call;
  #signal: AbortSignal | undefined;

  constructor(call: Call) {
    super(call.operation, call.trace, call.logger);
    this.#call = call;
  }

  get signal(): AbortSignal {
    if (this.#signal) return this.#signal;
    const controller = new AbortController();
    this.#call.request.onAbort(() => controller.abort());
    return (this.#signal = controller.signal);
  }

  readonly header = (name: string): string | undefined =>
    headerOf(this.#call.request, name.toLowerCase());

  readonly setHeader = (name: string, value: string | readonly string[]): void => {
    validateHeaderName(name);
    for (const item of [value].flat()) validateHeaderValue(name, item);
    this.#call.draft.headers[name.toLowerCase()] = typeof value === "string" ? value : [...value];
  };

  readonly setStatus = (status: number): void => {
    if (!Number.isInteger(status) || status < 200 || status > 599) {
      throw new RangeError(`An HTTP status must be from 200 to 599, not ${status}`);
    }
    this.#call.draft.status = status;
  };
}
