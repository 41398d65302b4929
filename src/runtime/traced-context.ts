import type { Logger } from "./context.js";
import { newSpan, type Trace } from "./trace.js";

/** What a `Context` has over any protocol. It makes its costly members only when asked. */
export class TracedContext {
  readonly operation: string;
  readonly traceId: string;
  readonly #trace: Trace;
  readonly #logger: Logger;
  #traceparent: string | undefined;
  #log: Logger | undefined;

  constructor(operation: string, trace: Trace, logger: Logger) {
    this.operation = operation;
    this.traceId = trace.traceId;
    this.#trace = trace;
    this.#logger = logger;
  }

  get traceparent(): string {
    return (this.#traceparent ??= newSpan(this.#trace));
  }

  get log(): Logger {
    const { traceId, operation } = this;
    return (this.#log ??= this.#logger.child({ traceId, operation }));
  }
}
